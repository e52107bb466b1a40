-- The model, applied to the inputs as the user's scenarios and the what-if grid edit them.
-- Rows of one method and lever lie together, since the model takes each such run in one step.
with edits as materialized (
    select * from {{ ref('proxdet', 'int_scenario_edits') }}
    union all by name
    select * from {{ ref('proxdet', 'int_what_if_edits') }}
    order by method_key, lever
),

inputs as materialized (
    select * from {{ ref('proxdet', 'int_inputs') }}
    semi join edits using (population_key, method_key)
)

select
    {%- for column in ['population_key', 'method_key', 'scenario', 'lever', 'step', 'is_relative'] %}
        edits.{{ column }},
    {%- endfor %}
    unnest(apply_scenarios(inputs.method, inputs, edits))
from edits
inner join inputs on edits.population_key = inputs.population_key and edits.method_key = inputs.method_key
