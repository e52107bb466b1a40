-- A lever that lacks an input is left out whole, since even its step of 0 would promise what it cannot give.
with grid as (
    select * from {{ ref('proxdet', 'int_scenarios') }}
    where lever is not null
    qualify not bool_or(list_contains(flags, 'scenario_lacks_input') and step != 0) over (
        partition by population_key, method_key, lever
    )
)

select
    {{ proxdet.population_columns('estimates') }},
    estimates.method,
    grid.lever,
    grid.step,
    grid.is_relative,
    estimates.tfr_observed,
    grid.tfr_scenario,
    estimates.reliability,
    {{ proxdet.flag_columns('grid.flags', 'notes.notes') }}
from grid
inner join {{ ref('proxdet', 'int_estimates') }} as estimates using (population_key, method_key)
{{ proxdet.join_notes('estimates') }}
order by estimates.population_key, estimates.method_key, grid.lever, grid.step
