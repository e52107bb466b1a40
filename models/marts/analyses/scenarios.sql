-- Only the indices whose inputs a scenario changes move. Implied fecundity and the other indices are held.
with chosen as (
    select
        scenarios.* exclude (population_key, dimension),
        estimates.*
    from {{ ref('int_scenario_populations') }} as scenarios
    inner join {{ ref('int_estimates') }} as estimates on scenarios.population_key = estimates.population_key
),

mix_changes as (
    select
        scenario, population_key, population_id, method_key, table_position, mix_is_set,
        unnest(mix_contraceptives) as contraceptive,
        unnest(mix_shares) as share
    from chosen
),

-- The effectiveness of the new mix, or the shift in effectiveness, for all ages (0) and each age group.
mix_effects as (
    select
        mix_changes.scenario,
        mix_changes.population_key,
        mix_changes.method_key,
        known.age_position,
        sum(mix_changes.share * known.effectiveness) as effect,
        bool_or(coalesce(mix.share_of_users, 0) + mix_changes.share < -1e-9) as overdraws
    from mix_changes
    inner join {{ ref('int_effectiveness') }} as known
        on mix_changes.contraceptive = known.contraceptive and mix_changes.table_position = known.table_position
    left join {{ ref('method_mix') }} as mix
        on mix_changes.population_id = mix.population_id and mix_changes.contraceptive = mix.contraceptive
    group by all
),

mixes as (
    select
        scenario,
        population_key,
        method_key,
        list(effect order by age_position) as mix_effects,
        bool_or(overdraws) as overdraws
    from mix_effects
    group by all
),

asked as (
    select
        *,
        coalesce(prevalence_set, prevalence + coalesce(prevalence_shift, 0)) as asked_prevalence,
        coalesce(
            infecundable_months_set, coalesce(infecundable_months, months_from_index(ci)) + infecundable_months_shift
        ) as asked_months,
        -- Where Ca was given, is a residual or was assumed, its TAR follows from it.
        coalesce(total_abortion_rate, tfr_observed * (1 / ca - 1) / births_averted_per_abortion) as base_abortions,
        coalesce(35 * abortion_rate_set / 1000, base_abortions + 35 * abortion_rate_shift / 1000) as asked_abortions,
        list_transform(generate_series(1, 7), lambda age: (
            case
                when len(married_ages) = 0 or list_contains(married_ages, concat(10 + 5 * age, '-', 14 + 5 * age))
                    then coalesce(married_set, married_by_age[age] + married_shift)
                else married_by_age[age]
            end
        )) as asked_married
    from chosen
    left join mixes using (scenario, population_key, method_key)
),

inputs as (
    select
        *,
        {{ proxdet.clamp('asked_prevalence', 1) }} as new_prevalence,
        {{ proxdet.clamp('asked_months') }} as new_months,
        {{ proxdet.clamp('asked_abortions') }} as new_abortions,
        -- Prevalence and overlap move in proportion at every age.
        list_transform(prevalence_by_age, lambda at_age: (
            case
                when coalesce(prevalence_set, prevalence_shift) is null then at_age
                when prevalence = 0 then new_prevalence
                else at_age * new_prevalence / prevalence
            end
        )) as asked_prevalence_by_age,
        list_transform(generate_series(1, 8), lambda place: (
            case
                when mix_is_set then mix_effects[place]
                when not coalesce(overdraws, false)
                    then list_prepend(effectiveness, effectiveness_by_age)[place] + coalesce(mix_effects[place], 0)
            end
        )) as new_effectiveness
    from asked
),

moved as (
    select
        *,
        case
            when coalesce(married_set, married_shift) is null then cm
            when cm_basis = 'computed' then index_marriage(
                list_transform(asked_married, lambda share: {{ proxdet.clamp('share', 1) }}), marital_fertility_by_age
            )
        end as scenario_cm,
        case
            when coalesce(prevalence_set, prevalence_shift) is null and mix_effects is null then cc
            when not is_revised then index_contraception(new_prevalence, {{ proxdet.clamp('new_effectiveness[1]', 1) }})
            when cc_basis = 'computed' then weighted_index(
                list_transform(generate_series(1, 7), lambda age: index_contraception_at_age(
                    {{ proxdet.clamp('asked_prevalence_by_age[age]', 1) }},
                    case
                        when subtract_overlap and prevalence_by_age[age] > 0
                            then overlap_by_age[age] / prevalence_by_age[age] * least(asked_prevalence_by_age[age], 1)
                        else 0
                    end,
                    {{ proxdet.clamp('new_effectiveness[age + 1]', 1) }},
                    adjustment_by_age[age]
                )),
                weight_by_age
            )
        end as scenario_cc,
        -- Each abortion fewer adds b births, so Ca is taken at the TFR that this gives.
        case
            when coalesce(abortion_rate_set, abortion_rate_shift) is null then ca
            else index_abortion(
                {{ proxdet.clamp('tfr_observed + births_averted_per_abortion * (base_abortions - new_abortions)') }},
                new_abortions,
                births_averted_per_abortion
            )
        end as scenario_ca,
        case
            when coalesce(infecundable_months_set, infecundable_months_shift) is null then ci
            else index_infecundability(new_months)
        end as scenario_ci,
        scenario_cm * scenario_cc * scenario_ca * scenario_ci * implied_fecundity as tfr_scenario
    from inputs
)

select
    {{ proxdet.population_columns() }},
    method,
    scenario,
    scenario_cm as cm,
    scenario_cc as cc,
    scenario_ca as ca,
    scenario_ci as ci,
    implied_fecundity,
    tfr_observed,
    tfr_scenario,
    tfr_scenario - tfr_observed as tfr_difference,
    reliability,
    nullif(concat_ws(
        '; ',
        case
            when overdraws then 'no result: the shift takes more from a contraceptive than its known share of users'
            when tfr_scenario is null then 'no result: this population lacks an input that the scenario needs'
        end,
        case
            when
                asked_prevalence not between 0 and 1 or asked_months < 0 or asked_abortions < 0
                or list_min(asked_married) < 0 or list_max(asked_married) > 1
                or (is_revised and list_max(asked_prevalence_by_age) > 1)
                then 'an input would leave its range and is held at the bound'
        end,
        case when scenario_cc <= 0.1 then 'the scenario''s Cc is floored at 0.1' end,
        notes
    ), '') as notes
from moved
order by scenario, population_key, method_key
