-- One row per woman who counts, with her current status and her subgroups.
with women as not materialized (
    select * from {{ ref('stg_women') }}
    where left_out is null
),

children as (
    select
        women.woman_key,
        min(coalesce(births.age_in_months, women.interview_month - births.birth_month)) as last_child_months,
        -- The same births as in the fertility rates, so none to a mother under 15.
        count(*) filter (
            where women.interview_month - births.birth_month between 1 and 36
            and {{ proxdet.age_position('births.birth_month - women.birth_month') }} between 1 and 7
        ) as recent_births
    from women
    inner join {{ ref('stg_births') }} as births on women.woman_key = births.woman_key
    where births.birth_month <= women.interview_month
    group by women.woman_key
),

wealth_ranks as (
    select
        survey_id,
        wealth_score,
        sum(sum(weight)) over (partition by survey_id order by wealth_score)
        / sum(sum(weight)) over (partition by survey_id) as share_at_or_below
    from women
    where wealth_score is not null
    group by survey_id, wealth_score
),

-- The margin keeps a cut at exactly one third from depending on how the sums were rounded.
wealth_cuts as (
    select
        survey_id,
        min(wealth_score) filter (where share_at_or_below >= 1 / 3 - 1e-11) as low_up_to,
        min(wealth_score) filter (where share_at_or_below >= 2 / 3 - 1e-11) as middle_up_to
    from wealth_ranks
    group by survey_id
),

categories as (
    select
        dimension,
        position,
        unnest(generate_series(lowest, highest))::integer as code
    from {{ ref('dimensions') }}
),

statuses as (
    select
        women.*,
        codes.contraceptive,
        children.last_child_months,
        coalesce(children.recent_births, 0)::integer as recent_births,
        coalesce(children.last_child_months < 36, false) as is_recent_mother,
        coalesce(children.last_child_months < 6, false)
        and women.is_breastfeeding and not women.given_food as is_fully_breastfeeding,
        1 + (women.wealth_score > wealth_cuts.low_up_to)::integer
        + (women.wealth_score > wealth_cuts.middle_up_to)::integer as wealth_third
    from women
    left join children on women.woman_key = children.woman_key
    left join wealth_cuts on women.survey_id = wealth_cuts.survey_id
    left join {{ ref('int_contraceptive_codes') }} as codes
        on women.survey_id = codes.survey_id and women.contraceptive_code = codes.contraceptive_code
)

select
    statuses.survey_id,
    statuses.woman_key,
    statuses.cluster_key,
    statuses.weight,
    statuses.all_women_factors,
    statuses.interview_month,
    statuses.birth_month,
    statuses.in_union,
    statuses.ever_in_union,
    statuses.is_amenorrheic,
    statuses.is_abstaining,
    statuses.is_breastfeeding,
    statuses.is_recent_mother,
    statuses.recent_births,
    statuses.region_code,
    statuses.district_code,
    statuses.by_codes,
    residence.position as residence,
    education.position as education,
    wealth.position as wealth,
    caste.position as caste,
    {{ proxdet.age_position('12 * statuses.age') }} as age_position,
    statuses.in_union and statuses.has_unmet_need as has_unmet_need,
    case when statuses.in_union then statuses.contraceptive end as contraceptive,
    statuses.is_amenorrheic or statuses.is_abstaining or statuses.is_fully_breastfeeding
    or statuses.recent_hysterectomy_months is not null as is_not_at_risk,
    coalesce(statuses.interview_month - statuses.abortion_month between 1 and 36, false) as had_recent_abortion,
    -- greatest() passes over nulls, so this is null only for a woman with nothing known.
    case
        when statuses.is_recent_mother or statuses.recent_hysterectomy_months is not null
            then greatest(
                statuses.amenorrhea_months,
                statuses.abstinence_months,
                case when statuses.is_fully_breastfeeding then statuses.last_child_months end,
                statuses.recent_hysterectomy_months
            )
    end as longest_months,
    -- Women of one profile belong to the same populations.
    concat(
        statuses.region_code, '|', statuses.district_code, '|', residence.position, '|', education.position, '|',
        wealth.position, '|', caste.position, '|', statuses.by_codes::varchar, '|', statuses.survey_id
    ) as profile
from statuses
left join categories as residence on residence.dimension = 'residence' and statuses.residence_code = residence.code
left join categories as education on education.dimension = 'education' and statuses.education_years = education.code
left join categories as wealth on wealth.dimension = 'wealth' and statuses.wealth_third = wealth.code
left join categories as caste on caste.dimension = 'caste' and statuses.caste_code = caste.code
