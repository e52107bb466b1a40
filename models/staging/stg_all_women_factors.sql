-- For each ever-married sample, the all-women factor made for a kind of population, else for its dimension, else for
-- its area. Where the file lacks that one, the first that it has.
{% set factors = ['awfactt', 'awfactr', 'awfactu', 'awfacte', 'awfactw'] %}
with dimensions as (
    select unnest(list_prepend('total', named_dimensions)) as dimension from {{ ref('stg_settings') }}
    union
    select dimension from {{ ref('dimensions') }}
),

wanted as (
    select
        levels.area_level,
        dimensions.dimension,
        first(rules.variable order by rules.dimension = 'any', rules.area_level = 'any') as variable,
        first(rules.is_exact order by rules.dimension = 'any', rules.area_level = 'any') as is_exact
    from (values ('national'), ('region'), ('district')) as levels (area_level)
    cross join dimensions
    inner join {{ ref('all_women_factors') }} as rules
        on rules.area_level in (levels.area_level, 'any') and rules.dimension in (dimensions.dimension, 'any')
    group by all
),

held as (
    select
        surveys.survey_id,
        wanted.*,
        list_filter(
            list_prepend(wanted.variable, {{ factors }}), lambda name: list_contains(surveys.variables, name)
        )[1] as factor
    from {{ ref('stg_surveys') }} as surveys
    cross join wanted
    where surveys.ever_married
)

select
    survey_id,
    area_level,
    dimension,
    list_position({{ factors }}, factor) as factor_position,
    case when not is_exact or factor != variable then factor end as approximate_factor
from held
