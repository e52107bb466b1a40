-- One row per woman and age group that she is in now, or was in 1 to 36 months before the interview.
-- Her current status counts on the row of her current group alone.
with women as not materialized (
    select
        *,
        interview_month - birth_month as age_in_months
    from {{ ref('int_women') }}
),

births as (
    select
        women.woman_key,
        {{ proxdet.age_position('births.birth_month - women.birth_month') }} as age_position,
        count(*) as births
    from women
    inner join {{ ref('stg_births') }} as births on women.woman_key = births.woman_key
    where women.interview_month - births.birth_month between 1 and 36
    group by all
),

spans as (
    select
        women.*,
        ages.age_position as span_position,
        women.age_position = ages.age_position as is_current,
        least(women.age_in_months - 1, 60 * ages.age_position + 179)
        - greatest(women.age_in_months - 36, 60 * ages.age_position + 120) + 1 as months_lived
    from women
    cross join {{ ref('fecundity') }} as ages
),

effectiveness as (
    select
        contraceptive,
        age_position,
        list(effectiveness order by table_position) as by_table
    from {{ ref('int_effectiveness') }}
    group by all
)

select
    spans.survey_id,
    spans.woman_key,
    spans.cluster_key,
    spans.profile,
    spans.span_position as age_position,
    spans.weight,
    spans.all_women_factors,
    spans.is_current::tinyint as is_current,
    spans.in_union::tinyint as in_union,
    greatest(spans.months_lived, 0) / 12 as years_lived,
    coalesce(births.births, 0)::tinyint as births,
    (spans.is_current::integer * spans.recent_births)::tinyint as births_by_current_age,
    (spans.is_current and spans.contraceptive is not null)::tinyint as is_user,
    (spans.is_current and spans.contraceptive is not null and spans.is_not_at_risk)::tinyint as is_overlapping_user,
    (spans.is_current and spans.had_recent_abortion)::tinyint as abortions,
    (spans.is_current and spans.longest_months is not null)::tinyint as has_longest,
    (spans.is_current::integer * coalesce(spans.longest_months, 0))::tinyint as longest_months,
    case when spans.is_current then effectiveness.by_table end as effectiveness
from spans
left join births on spans.woman_key = births.woman_key and spans.span_position = births.age_position
left join effectiveness
    on spans.contraceptive = effectiveness.contraceptive and spans.span_position = effectiveness.age_position
where spans.is_current or spans.months_lived > 0
