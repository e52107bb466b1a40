-- One row per delivery 0 to 35 months old. Twins are one delivery, and only a woman's last can be in a state.
-- A state is null, for all her deliveries, where the mother was not asked, and for a group of months that was skipped.
{% set states = {'amenorrhea': 'amenorrheic', 'abstinence': 'abstaining', 'breastfeeding': 'breastfeeding'} %}
with deliveries as (
    select
        woman_key,
        min(months_old) as months_old,
        (months_ago = min(months_ago) over (partition by woman_key))::tinyint as is_last
    from {{ ref('proxdet', 'stg_births') }}
    where months_old between 0 and 35
    group by woman_key, months_ago
)

select
    women.cluster_key,
    women.profile,
    women.weight,
    women.all_women_factors,
    deliveries.months_old // 2 + 1 as month_group,
    {%- for state, status in states.items() %}
        if(list_contains(surveys.skipped_months, '{{ state }} ' || month_group), null, deliveries.is_last)
        * women.{{ status }}::tinyint as {{ state }},
    {%- endfor %}
    amenorrhea | abstinence as insusceptible
from deliveries
inner join {{ ref('proxdet', 'int_women') }} as women on deliveries.woman_key = women.woman_key
inner join {{ ref('proxdet', 'stg_surveys') }} as surveys on women.survey_id = surveys.survey_id
order by women.cluster_key
