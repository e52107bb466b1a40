-- One row per woman and age group that she is in now, or was in during the window of the rates.
-- Her current status counts on the row of her current group alone.
{% set statuses = {
    'is_current': 'true',
    'is_asked_union': 'in_union is not null',
    'is_ever_married': 'ever_in_union',
    'is_asked_method': 'is_user is not null',
    'is_user': 'is_user',
    'is_overlapping_mother': 'is_user and is_not_at_risk and is_recent_mother',
    'is_overlapping_other': 'is_user and is_not_at_risk and not is_recent_mother',
    'is_insusceptible_user': 'is_user and is_insusceptible',
    'is_asked_need': 'in_union and unmet_need is not null',
    'has_unmet_need': 'in_union and unmet_need',
    'has_longest': 'longest_months is not null',
    'longest_months': 'longest_months',
    'recent_births': 'recent_births',
    'abortions': 'recent_abortions',
    'counts_as_married': 'in_union and counts_as_asked_method',
    'counts_as_mother': 'is_recent_mother and counts_as_asked_postpartum',
} %}
with births as (
    select woman_key, age_position, sum(babies) as births
    from {{ ref('proxdet', 'stg_births') }}
    where months_ago between 1 and {{ proxdet.window_months() }}
    group by all
),

spans as (
    select
        women.*,
        ages.age_position as span_position,
        women.age_position = ages.age_position as is_her_age,
        {{ proxdet.months_lived('women', 'ages', 'women.window_months') }} as months_lived
    from {{ ref('proxdet', 'int_women') }} as women
    cross join {{ ref('proxdet', 'fecundity') }} as ages
),

effectiveness as (
    select contraceptive, age_position, list(effectiveness order by table_position) as by_table
    from {{ ref('proxdet', 'stg_effectiveness') }}
    where is_of_study is not true
    group by all
)

select
    spans.cluster_key,
    spans.profile,
    spans.window_months::tinyint as window_months,
    spans.span_position as age_position,
    spans.weight,
    spans.all_women_factors,
    spans.in_union,
    spans.is_exposed_outside_union,
    spans.months_lived / 12 as years_lived,
    coalesce(births.births, 0)::tinyint as births,
    {%- for name, status in statuses.items() %}
        if(spans.is_her_age, coalesce(({{ status }})::tinyint, 0), 0)::tinyint as {{ name }},
    {%- endfor %}
    case when spans.is_her_age then effectiveness.by_table end as effectiveness
from spans
left join births on spans.woman_key = births.woman_key and spans.span_position = births.age_position
left join effectiveness
    on spans.contraceptive = effectiveness.contraceptive and spans.span_position = effectiveness.age_position
where spans.is_her_age or spans.months_lived > 0
