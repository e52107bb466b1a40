-- One row per delivery 0 to 35 months old. Twins are one delivery, and only a woman's last can be in a state.
with women as not materialized (
    select * from {{ ref('int_women') }}
),

deliveries as (
    select
        women.woman_key,
        births.birth_month,
        min(coalesce(births.age_in_months, women.interview_month - births.birth_month)) as months_old
    from women
    inner join {{ ref('stg_births') }} as births on women.woman_key = births.woman_key
    where
        births.birth_month <= women.interview_month
        and coalesce(births.age_in_months, women.interview_month - births.birth_month) between 0 and 35
    group by all
),

ranked as (
    select
        *,
        birth_month = max(birth_month) over (partition by woman_key) as is_last
    from deliveries
)

select
    women.survey_id,
    women.woman_key,
    women.cluster_key,
    women.profile,
    women.weight,
    ranked.months_old // 2 + 1 as month_group,
    (ranked.is_last and women.is_amenorrheic)::tinyint as is_amenorrheic,
    (ranked.is_last and women.is_abstaining)::tinyint as is_abstaining,
    (ranked.is_last and (women.is_amenorrheic or women.is_abstaining))::tinyint as is_insusceptible,
    (ranked.is_last and women.is_breastfeeding)::tinyint as is_breastfeeding
from ranked
inner join women on ranked.woman_key = women.woman_key
