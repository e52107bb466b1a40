{{ config(materialized='ephemeral') }}

-- DHS names and codes end here. A status is null where the woman was not asked.
with women as (
    select * from {{ proxdet.input_table('women') }}
),

categories as (
    select
        dimension,
        position,
        unnest(generate_series(lowest, highest))::integer as code
    from {{ ref('dimensions') }}
)

select
    women.survey_id,
    women.woman_key,
    women.cluster_key,
    women.v005 as weight,
    women.v008 as interview_month,
    women.v011 as birth_month,
    women.region as region_code,
    women.district as district_code,
    residence.position as residence,
    education.position as education,
    caste.position as caste,
    women.v191 as wealth_score,
    women.by_codes,
    women.given_food,
    women.asked_durations,
    contraceptives.contraceptive,
    case when women.v012 between 10 and 69 then women.v012 else (women.v008 - women.v011) // 12 end as age,
    women.v502 = 1 as in_union,
    women.v502 between 1 and 2 as ever_in_union,
    women.v312 != 0 as is_user,
    women.v405 = 1 as is_amenorrheic,
    women.v406 = 1 as is_abstaining,
    women.m4_1 = 95 as is_breastfeeding,
    women.unmet_need between 1 and 2 as has_unmet_need,
    coalesce(women.v536 = 1 or women.v213 = 1, false) as had_sex_or_is_pregnant,
    case when women.m7_1 between 0 and 92 then women.m7_1 end as amenorrhea_months,
    case when women.m9_1 between 0 and 92 then women.m9_1 end as abstinence_months,
    case
        when women.hysterectomy = 1 and women.hysterectomy_years between 0 and 2 then 12 * women.hysterectomy_years + 6
    end as recent_hysterectomy_months,
    case when women.pregnancy_outcome = 2 then women.v231 end as abortion_month,
    -- In the order of stg_all_women_factors. A blank factor means 1.
    case
        when coalesce(women.awfactt, women.awfactr, women.awfactu, women.awfacte, women.awfactw) is not null
            then [women.awfactt, women.awfactr, women.awfactu, women.awfacte, women.awfactw]
    end as all_women_factors
from women
left join {{ ref('contraceptives') }} as contraceptives on women.v312 = contraceptives.code
left join categories as residence on residence.dimension = 'residence' and women.v025 = residence.code
left join categories as education on education.dimension = 'education' and women.v133 = education.code
left join categories as caste on caste.dimension = 'caste' and women.caste = caste.code
