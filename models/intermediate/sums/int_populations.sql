-- One row per population, from microdata or a summary table. population_key runs in the order of display.
with surveys as (
    select * from {{ ref('stg_surveys') }}
),

labels as (
    select * from {{ proxdet.input_table('labels') }}
),

settings as (
    select * from {{ ref('stg_settings') }}
),

profiles as (
    select distinct
        profile, survey_id, region_code, district_code, residence, education, wealth, caste, by_codes
    from {{ ref('int_women') }}
),

places as (
    select
        profiles.profile,
        profiles.survey_id,
        unnest([
            { 'area_level': 'national', 'area': surveys.nation, 'parent_area': null },
            { 'area_level': 'region', 'area': regions.label, 'parent_area': surveys.nation },
            { 'area_level': 'district', 'area': districts.label, 'parent_area': regions.label }
        ], recursive := true)
    from profiles
    inner join surveys on profiles.survey_id = surveys.survey_id
    left join labels as regions
        on
            profiles.survey_id = regions.survey_id
            and regions.variable = 'region'
            and profiles.region_code = regions.code
    left join labels as districts
        on
            profiles.survey_id = districts.survey_id
            and districts.variable = 'district'
            and profiles.district_code = districts.code
),

named as (
    select
        profiles.profile,
        profiles.survey_id,
        unnest(profiles.by_codes) as code,
        unnest(settings.named_dimensions) as dimension
    from profiles
    cross join settings
),

subgroups as (
    select profile, 'total' as dimension, 'all' as category, 0 as position
    from profiles
    union all
    select profiles.profile, dimensions.dimension, dimensions.category, dimensions.position
    from profiles
    inner join {{ ref('dimensions') }} as dimensions
        on dimensions.position in (profiles.residence, profiles.education, profiles.wealth, profiles.caste)
    union all
    select named.profile, named.dimension, labels.label as category, labels.code as position
    from named
    inner join labels
        on
            named.survey_id = labels.survey_id
            and labels.variable = 'by:' || named.dimension
            and named.code = labels.code
),

populations as (
    select
        places.survey_id,
        places.area_level,
        places.area,
        places.parent_area,
        subgroups.dimension,
        subgroups.category,
        min(subgroups.position) as position,
        list(places.profile) as profiles
    from places
    inner join subgroups on places.profile = subgroups.profile
    cross join settings
    where
        places.area is not null
        and (places.area_level != 'district' or subgroups.dimension = 'total' or settings.district_subgroups)
    group by all
    union all by name
    select survey_id, area_level, area, parent_area, dimension, category, min(position) as position
    from {{ ref('stg_figures') }}
    group by all
),

-- The all-women factor made for the population, else for its dimension, else for its area.
factors as (
    select
        populations.area_level,
        populations.dimension,
        first(rules.variable order by rules.dimension = 'any', rules.area_level = 'any') as variable,
        first(rules.is_exact order by rules.dimension = 'any', rules.area_level = 'any') as is_exact
    from (select distinct area_level, dimension from populations) as populations
    inner join {{ ref('all_women_factors') }} as rules
        on rules.area_level in (populations.area_level, 'any') and rules.dimension in (populations.dimension, 'any')
    group by all
),

regions as (
    select distinct country, region, zone from {{ ref('region_codes') }}
),

borders as (
    select distinct recode, region, boundary_note from {{ ref('region_codes') }}
),

described as (
    select
        populations.*,
        surveys.source,
        surveys.country,
        surveys.recode,
        surveys.ever_married,
        coalesce(dimensions.position, 1000) as dimension_position,
        case populations.area_level when 'region' then populations.area when 'district' then populations.parent_area end
            as region,
        factors.is_exact and list_contains(surveys.variables, factors.variable) as has_exact_factor,
        [factors.variable, 'awfactt', 'awfactr', 'awfactu', 'awfacte', 'awfactw'] as nearest_first,
        list_filter(nearest_first, lambda name: list_contains(surveys.variables, name))[1] as factor
    from populations
    inner join surveys on populations.survey_id = surveys.survey_id
    inner join factors on populations.area_level = factors.area_level and populations.dimension = factors.dimension
    left join {{ ref('dimensions') }} as dimensions
        on populations.dimension = dimensions.dimension and populations.category = dimensions.category
)

select
    (row_number() over (
        order by
            described.survey_id,
            list_position(['national', 'region', 'district'], described.area_level),
            lower(described.parent_area), lower(described.area), described.area,
            described.dimension != 'total', described.dimension_position, described.dimension,
            described.position, described.category
    ))::integer as population_key,
    {{ proxdet.population_id('described') }} as population_id,
    described.survey_id,
    described.source,
    described.area_level,
    described.area,
    described.parent_area,
    described.dimension,
    described.category,
    described.region,
    regions.zone,
    case when described.area_level = 'region' then borders.boundary_note end as boundary_note,
    described.profiles,
    list_position(['awfactt', 'awfactr', 'awfactu', 'awfacte', 'awfactw'], described.factor) as factor_position,
    case when described.ever_married and not described.has_exact_factor then described.factor end as approximate_factor
from described
left join regions on described.country = regions.country and described.region = regions.region
left join borders on described.recode = borders.recode and described.region = borders.region
