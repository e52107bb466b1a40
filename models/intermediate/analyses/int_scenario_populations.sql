-- The populations that each scenario chooses. An empty list of surveys, areas or categories chooses all.
with scenarios as (
    select
        * replace (
            list_transform(surveys, lambda name: lower(name)) as surveys,
            list_transform(areas, lambda name: lower(nfc_normalize(name))) as areas,
            list_transform(categories, lambda name: lower(nfc_normalize(name))) as categories
        )
    from {{ proxdet.input_table('scenarios') }}
),

names as (
    select
        populations.population_key,
        lower(populations.survey_id) as survey_name,
        lower(populations.dimension) as dimension_name,
        lower(populations.category) as category_name,
        [lower(populations.area), lower(populations.parent_area || '/' || populations.area)]
        || coalesce(string_split(lower(countries.other_names), '|'), []) as area_names
    from {{ ref('proxdet', 'int_populations') }} as populations
    left join {{ ref('proxdet', 'countries') }} as countries
        on populations.area_level = 'national' and populations.area = countries.name
)

select
    scenarios.*,
    names.*
from scenarios
inner join names on lower(scenarios.dimension) = names.dimension_name
where
    (len(scenarios.surveys) = 0 or list_contains(scenarios.surveys, names.survey_name))
    and (len(scenarios.areas) = 0 or list_has_any(scenarios.areas, names.area_names))
    and (len(scenarios.categories) = 0 or list_contains(scenarios.categories, names.category_name))
