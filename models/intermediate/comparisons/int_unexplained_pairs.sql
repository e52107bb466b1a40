{{ config(materialized='ephemeral') }}

-- A finding for each pair that the user names and no method can compare, with its TFRs and what it lacks.
with sides as (
    select
        population_key,
        any_value(tfr_observed) as tfr,
        {{ proxdet.flags_where({
            'the TFR': 'count(tfr_observed) = 0', 'Cm': 'count(cm) = 0', 'Cc': 'count(cc) = 0', 'Ci': 'count(ci) = 0',
        }) }} as lacks
    from {{ ref('proxdet', 'int_estimates') }}
    where
        population_key in (
            select unnest([asked.population_key, asked.base_key]) from {{ ref('proxdet', 'int_asked_pairs') }} as asked
        )
        and reliability is distinct from 'suppress'
    group by population_key
)

select distinct
    'comparison_has_no_result' as check_name,
    'warning' as severity,
    concat(
        'No method can decompose the comparison of ', asked.names, ' in ', asked.survey_id, ': ',
        case
            when asked.needs_district_subgroups
                then 'districts have subgroups only on request. Set `district_subgroups`, or give --district-subgroups'
            when own.lacks is null or base.lacks is null then 'one of the two has no women, or too few'
            when own.lacks = [] and base.lacks = [] then 'no one method has all four indices for both'
            else 'one of the two lacks ' || array_to_string(list_sort(list_distinct(own.lacks || base.lacks)), ' and ')
        end,
        '.', printf(' The TFR is %.2f against %.2f.', own.tfr, base.tfr)
    ) as message
from {{ ref('proxdet', 'int_asked_pairs') }} as asked
anti join {{ ref('proxdet', 'int_pairs') }} using (population_key, base_key)
left join sides as own on asked.population_key = own.population_key
left join sides as base on asked.base_key = base.population_key
