-- The model, applied to the inputs as the user's scenarios and the what-if grid edit them.
with edits as (
    select * from {{ ref('int_scenario_edits') }}
    union all by name
    select * from {{ ref('int_what_if_edits') }}
),

results as (
    select
        edits.population_key,
        edits.method_key,
        edits.scenario,
        edits.lever,
        edits.step,
        edits.is_relative,
        unnest(apply_scenarios(inputs.method, inputs, edits))
    from edits
    inner join {{ ref('int_inputs') }} as inputs
        on edits.population_key = inputs.population_key and edits.method_key = inputs.method_key
)

select * from results
