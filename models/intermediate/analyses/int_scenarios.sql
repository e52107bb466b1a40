-- The model, applied to the inputs as the user's scenarios and the what-if grid edit them.
with edits as (
    select * from {{ ref('int_scenario_edits') }}
    union all by name
    select * from {{ ref('int_what_if_edits') }}
),

-- Rows of one method and lever lie together, since the model takes each such run in one step.
variants as (
    select edits, inputs
    from edits
    inner join {{ ref('int_inputs') }} as inputs
        on edits.population_key = inputs.population_key and edits.method_key = inputs.method_key
    order by edits.method_key, edits.lever
)

select
    {%- for column in ['population_key', 'method_key', 'scenario', 'lever', 'step', 'is_relative'] %}
        edits.{{ column }},
    {%- endfor %}
    unnest(apply_scenarios(inputs.method, inputs, edits))
from variants
