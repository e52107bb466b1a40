-- Names in a scenario that choose no population, so that a misspelt one does not pass in silence.
with named as (
    select
        scenario,
        unnest(flatten([[dimension], surveys, areas, categories])) as name
    from {{ proxdet.input_table('scenarios') }}
),

matched as (
    select distinct
        scenario,
        unnest(list_concat([survey_name, dimension_name, category_name], area_names)) as name
    from {{ ref('proxdet', 'int_scenario_populations') }}
)

select
    named.scenario,
    string_agg(named.name, ' and ' order by named.name) as unmatched
from named
left join matched on named.scenario = matched.scenario and lower(nfc_normalize(named.name)) = matched.name
where matched.name is null and named.name != 'total'
group by named.scenario
