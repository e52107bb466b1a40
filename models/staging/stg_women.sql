with women as (
    select * from {{ proxdet.input_table('women') }}
),

surveys as (
    select * from {{ ref('stg_surveys') }}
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
    women.v025 as residence_code,
    women.v133 as education_years,
    women.v191 as wealth_score,
    women.caste as caste_code,
    women.by_codes,
    women.given_food,
    case when women.v012 between 10 and 69 then women.v012 else (women.v008 - women.v011) // 12 end as age,
    coalesce(women.v502 = 1, false) as in_union,
    coalesce(women.v502 in (1, 2), false) as ever_in_union,
    case when women.v312 not in (0, 98, 99) then women.v312 end as contraceptive_code,
    coalesce(women.v405 = 1, false) as is_amenorrheic,
    coalesce(women.v406 = 1, false) as is_abstaining,
    coalesce(women.m4_1 = 95, false) as is_breastfeeding,
    case when women.m7_1 between 0 and 92 then women.m7_1 end as amenorrhea_months,
    case when women.m9_1 between 0 and 92 then women.m9_1 end as abstinence_months,
    coalesce(women.unmet_need in (1, 2), false) as has_unmet_need,
    case
        when women.hysterectomy = 1 and women.hysterectomy_years between 0 and 2 then 12 * women.hysterectomy_years + 6
    end as recent_hysterectomy_months,
    case when women.pregnancy_outcome = 2 then women.v231 end as abortion_month,
    -- In the order that int_populations counts on. A blank factor means 1.
    case
        when surveys.ever_married then [women.awfactt, women.awfactr, women.awfactu, women.awfacte, women.awfactw]
    end as all_women_factors,
    case
        when women.v005 is null then 'no weight'
        when women.v005 = 0 then 'weight 0'
        when women.v008 is null or women.v011 is null then 'no date'
        when abs(women.v008 - surveys.median_interview) > 60 then 'impossible date'
        when (women.v008 - women.v011) // 12 not between 10 and 69 then 'impossible date'
    end as left_out
from women
inner join surveys on women.survey_id = surveys.survey_id
