-- The edits of the user's scenarios, for each population and method. Each makes an input `times` x itself + `plus`.
with chosen as (
    select scenarios.*, estimates.population_id, estimates.method_key, estimates.table_position
    from {{ ref('proxdet', 'int_scenario_populations') }} as scenarios
    inner join {{ ref('proxdet', 'int_estimates') }} as estimates on scenarios.population_key = estimates.population_key
),

mix_changes as (
    select
        scenario, population_key, population_id, method_key, table_position,
        unnest(mix_contraceptives) as contraceptive,
        unnest(mix_shares) as share
    from chosen
),

-- The effectiveness of the new mix, or the shift in effectiveness, in each age group.
mix_effects as (
    select
        mix_changes.scenario,
        mix_changes.population_key,
        mix_changes.method_key,
        known.age_position,
        sum(mix_changes.share * known.effectiveness) as effect,
        bool_or(coalesce(mix.share_of_users, 0) + mix_changes.share < -1e-9) as overdraws
    from mix_changes
    inner join {{ ref('proxdet', 'stg_effectiveness') }} as known
        on mix_changes.contraceptive = known.contraceptive and mix_changes.table_position = known.table_position
    left join {{ ref('proxdet', 'method_mix') }} as mix
        on mix_changes.population_id = mix.population_id and mix_changes.contraceptive = mix.contraceptive
    where known.age_position > 0
    group by all
),

mixes as (
    select
        scenario,
        population_key,
        method_key,
        list(effect order by age_position) as mix_effect,
        bool_or(overdraws) as overdraws
    from mix_effects
    group by all
)

select
    scenario,
    population_key,
    method_key,
    chosen.married,
    chosen.married_ages,
    chosen.prevalence,
    chosen.meets_unmet_need,
    chosen.infecundable_months,
    chosen.abortion_rate,
    chosen.fixes_abortion_rate,
    chosen.mix_is_set,
    mixes.mix_effect,
    mixes.overdraws
from chosen
left join mixes using (scenario, population_key, method_key)
