-- One row per woman, with her current status and her subgroups. A status is null where she was not asked.
with women as not materialized (
    select * from {{ ref('proxdet', 'stg_women') }}
),

children as (
    select
        woman_key,
        min(months_old) filter (where least(months_ago, months_old) <= 36) as last_child_months,
        -- The same births as in the fertility rates, so none to a mother under 15.
        sum(babies) filter (
            where months_ago between 1 and {{ proxdet.window_months() }} and age_position between 1 and 7
        ) as recent_births
    from {{ ref('proxdet', 'stg_births') }}
    group by woman_key
),

wealth_ranks as (
    select
        survey_id,
        wealth_score,
        sum(sum(weight)) over (partition by survey_id order by wealth_score)
        / sum(sum(weight)) over (partition by survey_id) as share_at_or_below
    from women
    where wealth_score is not null and age between 15 and 49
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
        surveys.window_months,
        (women.is_user is not null or not surveys.has_method) as counts_as_asked_method,
        (women.amenorrheic is not null or not surveys.has_amenorrhea)
        and (women.abstaining is not null or not surveys.has_abstinence) as is_asked_states,
        is_asked_states and (women.breastfeeding is not null or not surveys.has_breastfeeding)
            as counts_as_asked_postpartum,
        coalesce(children.recent_births, 0)::integer as recent_births,
        coalesce(children.last_child_months < 36, false) as is_recent_mother,
        coalesce(children.last_child_months < 6 and women.breastfeeding, false)
        and women.given_food is not true as is_fully_breastfeeding,
        1 + (women.wealth_score > wealth_cuts.low_up_to)::integer
        + (women.wealth_score > wealth_cuts.middle_up_to)::integer as wealth_third
    from women
    inner join {{ ref('proxdet', 'stg_surveys') }} as surveys on women.survey_id = surveys.survey_id
    left join children on women.woman_key = children.woman_key
    left join wealth_cuts on women.survey_id = wealth_cuts.survey_id
)

select
    statuses.* exclude (
        age, wealth_score, wealth_third, given_food, last_child_months, recent_sex, pregnant, is_fully_breastfeeding,
        abortion_dates, asked_durations, amenorrhea_months, abstinence_months, recent_hysterectomy_months,
        is_asked_states
    ),
    wealth.position as wealth,
    {{ proxdet.age_position('12 * age') }} as age_position,
    -- The signs that her survey has decide.
    coalesce(not in_union and (recent_sex or pregnant or is_user or amenorrheic or abstaining), false)
        as is_exposed_outside_union,
    is_asked_states and coalesce(amenorrheic or abstaining, false) as is_insusceptible,
    is_insusceptible or is_asked_states and (is_fully_breastfeeding or recent_hysterectomy_months is not null)
        as is_not_at_risk,
    len([ended for ended in abortion_dates if interview_date - ended between 1 and window_months])
        as recent_abortions,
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
        region, '|', district, '|', residence, '|', education, '|', education_level, '|', wealth.position, '|', caste,
        '|', by_codes::varchar, '|', survey_id
    ) as profile
from statuses
left join {{ ref('proxdet', 'dimensions') }} as wealth
    on wealth.dimension = 'wealth' and statuses.wealth_third = wealth.lowest
