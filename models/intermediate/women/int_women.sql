-- One row per woman, with her current status and her subgroups. A status is null where she was not asked.
with women as not materialized (
    select * from {{ ref('stg_women') }}
),

children as (
    select
        woman_key,
        min(months_old) as last_child_months,
        -- The same births as in the fertility rates, so none to a mother under 15.
        count(*) filter (where months_ago between 1 and 36 and age_position between 1 and 7) as recent_births
    from {{ ref('stg_births') }}
    group by woman_key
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

statuses as (
    select
        women.*,
        children.last_child_months,
        surveys.has_sexual_exposure,
        (women.is_user is not null or not surveys.has_method) as counts_as_asked_method,
        (women.is_amenorrheic is not null and women.is_abstaining is not null or not surveys.has_postpartum)
        and (women.is_breastfeeding is not null or not surveys.has_breastfeeding) as counts_as_asked_postpartum,
        coalesce(children.recent_births, 0)::integer as recent_births,
        coalesce(children.last_child_months < 36, false) as is_recent_mother,
        coalesce(children.last_child_months < 6 and women.is_breastfeeding, false)
        and not women.given_food as is_fully_breastfeeding,
        1 + (women.wealth_score > wealth_cuts.low_up_to)::integer
        + (women.wealth_score > wealth_cuts.middle_up_to)::integer as wealth_third
    from women
    inner join {{ ref('stg_surveys') }} as surveys on women.survey_id = surveys.survey_id
    left join children on women.woman_key = children.woman_key
    left join wealth_cuts on women.survey_id = wealth_cuts.survey_id
)

select
    statuses.* exclude (
        age, wealth_score, wealth_third, given_food, last_child_months, has_sexual_exposure, had_sex_or_is_pregnant,
        is_fully_breastfeeding, abortion_month, asked_durations, amenorrhea_months, abstinence_months,
        recent_hysterectomy_months
    ),
    wealth.position as wealth,
    {{ proxdet.age_position('12 * age') }} as age_position,
    has_sexual_exposure and in_union is not null
    and coalesce(in_union or had_sex_or_is_pregnant or is_user or is_amenorrheic or is_abstaining, false)
        as is_sexually_exposed,
    is_amenorrheic is not null and is_abstaining is not null
    and (is_amenorrheic or is_abstaining or is_fully_breastfeeding or recent_hysterectomy_months is not null)
        as is_not_at_risk,
    coalesce(interview_month - abortion_month between 1 and 36, false) as had_recent_abortion,
    -- greatest() passes over nulls, so this is null only for a woman with nothing known.
    case
        when asked_durations and (is_recent_mother or recent_hysterectomy_months is not null)
            then greatest(
                amenorrhea_months,
                abstinence_months,
                case when is_fully_breastfeeding then last_child_months end,
                recent_hysterectomy_months
            )
    end as longest_months,
    -- Women of one profile belong to the same populations.
    concat(
        region_code, '|', district_code, '|', residence, '|', education, '|', wealth.position, '|', caste, '|',
        by_codes::varchar, '|', survey_id
    ) as profile
from statuses
left join {{ ref('dimensions') }} as wealth on wealth.dimension = 'wealth' and statuses.wealth_third = wealth.lowest
