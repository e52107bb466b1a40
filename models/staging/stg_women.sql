{{ config(materialized='ephemeral') }}

-- A status is null where the woman was not asked.
with women as (
    select * exclude (other_tables, fault) from {{ ref('proxdet', 'read_surveys') }}
    where woman_key is not null
),

dimensions as (
    select * from {{ ref('proxdet', 'dimensions') }}
),

years as (
    select position, unnest(generate_series(lowest, highest))::integer as education_years
    from dimensions
    where dimension = 'education'
)

select
    women.* exclude ("union", contraceptive, residence, education_years, caste, years_since_hysterectomy, pregnancies),
    [pregnancy.date for pregnancy in women.pregnancies if pregnancy.outcome = 'abortion'] as abortion_dates,
    residence.position as residence,
    years.position as education,
    caste.position as caste,
    women.union = 'current' as in_union,
    women.union != 'never' as ever_in_union,
    women.contraceptive != 'none' as is_user,
    nullif(women.contraceptive, 'none') as contraceptive,
    case when women.years_since_hysterectomy < 3 then 12 * women.years_since_hysterectomy + 6 end
        as recent_hysterectomy_months
from women
left join dimensions as residence on residence.dimension = 'residence' and women.residence = residence.category
left join dimensions as caste on caste.dimension = 'caste' and women.caste = caste.category
left join years on women.education_years = years.education_years
