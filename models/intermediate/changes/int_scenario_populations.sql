-- The populations that each scenario chooses. An empty list of surveys, areas or categories chooses all.
with scenarios as (
    select * from {{ proxdet.input_table('scenarios') }}
),

names as (
    select
        populations.population_key,
        lower(populations.survey_id) as survey_name,
        lower(populations.dimension) as dimension_name,
        lower(populations.category) as category_name,
        [lower(populations.area), lower(populations.parent_area || '/' || populations.area)] as area_names
    from {{ ref('int_populations') }} as populations
)

select
    scenarios.*,
    names.*
from scenarios
inner join names on lower(scenarios.dimension) = names.dimension_name
where
    {%- for chosen, own in [('surveys', '[names.survey_name]'), ('areas', 'names.area_names'), ('categories', '[names.category_name]')] %}
    {{ 'and' if not loop.first }} (
        len(scenarios.{{ chosen }}) = 0
        or list_has_any(list_transform(scenarios.{{ chosen }}, lambda name: lower(name)), {{ own }})
    )
    {%- endfor %}
