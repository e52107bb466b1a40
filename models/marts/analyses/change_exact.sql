{% set factors = proxdet.factors() %}
with pairs as (
    select * from {{ ref('int_round_pairs') }}
),

replicates as not materialized (
    select * from {{ ref('int_replicates') }}
),

-- The surveys are independent: each is jackknifed with the other held at its estimate, and the variances add.
varied as (
    select
        {%- for factor, column in factors.items() %}
            births_from_change(replicates.{{ column }}, pairs.{{ column }}, replicates.tfr_observed, pairs.tfr_observed)
                as {{ factor }},
        {%- endfor %}
        pairs.population_key, pairs.earlier_population_key, pairs.method_key, 'earlier' as side
    from pairs
    inner join replicates
        on pairs.earlier_population_key = replicates.population_key and pairs.method_key = replicates.method_key
    union all
    select
        {%- for factor, column in factors.items() %}
            births_from_change(
                pairs.earlier_{{ column }}, replicates.{{ column }}, pairs.earlier_tfr_observed, replicates.tfr_observed
            ) as {{ factor }},
        {%- endfor %}
        pairs.population_key, pairs.earlier_population_key, pairs.method_key, 'later' as side
    from pairs
    inner join replicates
        on pairs.population_key = replicates.population_key and pairs.method_key = replicates.method_key
),

estimates as (
    select
        {%- for factor, column in factors.items() %}
            births_from_change(earlier_{{ column }}, {{ column }}, earlier_tfr_observed, tfr_observed)
                as births_{{ factor }},
        {%- endfor %}
        *
    from pairs
),

sides as (
    select
        {%- for factor in factors %}
            {{ proxdet.jackknife_variance('varied.' ~ factor, 'estimates.births_' ~ factor) }} as {{ factor }},
        {%- endfor %}
        population_key, earlier_population_key, method_key
    from varied
    inner join estimates using (population_key, earlier_population_key, method_key)
    group by population_key, earlier_population_key, method_key, varied.side
),

errors as (
    select
        population_key,
        earlier_population_key,
        method_key,
        {%- for factor in factors %}
            case when count({{ factor }}) = 2 then sqrt(sum({{ factor }})) end as error_{{ factor }},
        {%- endfor %}
        count(*) = 2 as has_replicates
    from sides
    group by all
),

parts as (
    select
        *,
        unnest([
            {%- for factor, column in factors.items() %}
                {
                    'place': {{ loop.index }}, 'factor': '{{ factor }}', 'earlier_value': earlier_{{ column }},
                    'later_value': {{ column }}, 'births': births_{{ factor }}, 'standard_error': error_{{ factor }}
                }{{ ',' if not loop.last }}
            {%- endfor %}
        ], recursive := true)
    from estimates
    left join errors using (population_key, earlier_population_key, method_key)
)

select
    {{ proxdet.population_columns() }},
    method,
    earlier_survey_id,
    factor,
    earlier_value,
    later_value,
    earlier_tfr_observed as earlier_tfr,
    tfr_observed as later_tfr,
    births,
    standard_error,
    births - {{ proxdet.constant('interval_z') }} * standard_error as lower,
    births + {{ proxdet.constant('interval_z') }} * standard_error as upper,
    case when births < 0 then 'lowered' when births > 0 then 'raised' else 'unchanged' end as direction,
    {{ proxdet.share_of_direction('births', 'population_key, earlier_population_key, method_key') }}
        as share_of_direction_pct,
    borders_changed,
    reliability,
    nullif(concat_ws(
        '; ',
        case
            when has_replicates and standard_error is null
                then 'no standard error: one cluster, or an undefined replicate'
        end,
        notes
    ), '') as notes
from parts
order by population_key, earlier_population_key, method_key, place
