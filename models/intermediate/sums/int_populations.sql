-- One row per population, from microdata or a summary table. population_key runs in the order of display.
with populations as (
    select * from {{ ref('proxdet', 'int_subgroups') }}
    union all by name
    select survey_id, area_level, area, parent_area, dimension, category, min(position) as position
    from {{ ref('proxdet', 'stg_figures') }}
    group by all
),

-- A table's categories are ours only if all of them are: the middle of five is no third.
ours as (
    select populations.survey_id, populations.dimension
    from populations
    left join {{ ref('proxdet', 'dimensions') }} as dimensions
        on populations.dimension = dimensions.dimension and populations.category = dimensions.category
    group by all
    having count(dimensions.category) = count(*)
),

regions as (
    select distinct country, region, zone from {{ ref('proxdet', 'region_codes') }}
),

borders as (
    select distinct recode, region, boundary_note from {{ ref('proxdet', 'region_codes') }}
),

described as (
    select
        (row_number() over (
            order by
                populations.survey_id,
                list_position(['national', 'region', 'district'], populations.area_level),
                lower(populations.parent_area), lower(populations.area), populations.area,
                populations.dimension != 'total', coalesce(dimensions.position, 1000), populations.dimension,
                populations.position, populations.category
        ))::integer as population_key,
        {{ proxdet.population_id('populations') }} as population_id,
        populations.* exclude (position),
        coalesce(dimensions.position, 1000 + populations.position) as category_position,
        coalesce(uneven.label, dimensions.label, populations.category) as category_label,
        dimensions.position is not null as is_built_in,
        coalesce(named.label, replace(populations.dimension, '_', ' ')) as dimension_label,
        surveys.source,
        surveys.country,
        surveys.recode,
        case populations.area_level
            when 'national' then surveys.only_region when 'region' then populations.area else populations.parent_area
        end as region
    from populations
    inner join {{ ref('proxdet', 'stg_surveys') }} as surveys on populations.survey_id = surveys.survey_id
    left join ours on populations.survey_id = ours.survey_id and populations.dimension = ours.dimension
    left join {{ ref('proxdet', 'dimensions') }} as dimensions
        on ours.dimension = dimensions.dimension and populations.category = dimensions.category
    -- Wealth groups that ties keep from being thirds are named by their shares.
    left join {{ proxdet.input_table('labels') }} as uneven
        on
            populations.survey_id = uneven.survey_id and uneven.variable = 'category:' || populations.dimension
            and dimensions.lowest = uneven.code
    left join {{ proxdet.input_table('labels') }} as named
        on populations.survey_id = named.survey_id and named.variable = 'dimension:' || populations.dimension
)

select
    described.* exclude (country, recode),
    regions.zone,
    case when described.area_level = 'region' then borders.boundary_note end as boundary_note,
    chosen.code is not null as is_chosen_by_outcome,
    factors.factor_position,
    factors.approximate_factor,
    -- The total of its area, and the nation's population of the same subgroup.
    any_value(described.population_key) filter (where described.dimension = 'total') over (
        partition by described.survey_id, described.area_level, described.parent_area, described.area
    ) as area_key,
    any_value(described.population_key) filter (where described.area_level = 'national') over (
        partition by described.survey_id, described.dimension, described.category
    ) as nation_key,
    -- What its gap is measured from: a subgroup's area, a district's region, or a region's nation.
    case
        when is_chosen_by_outcome then null
        when described.dimension != 'total' then area_key
        when described.area_level = 'region' then nation_key
        when described.area_level = 'district'
            then any_value(described.population_key) filter (where described.area_level = 'region') over (
                partition by described.survey_id, described.region, described.dimension
            )
    end as total_key
from described
left join regions on described.country = regions.country and described.region = regions.region
left join borders on described.recode = borders.recode and described.region = borders.region
left join {{ proxdet.input_table('factor_choices') }} as factors
    on
        described.survey_id = factors.survey_id
        and described.area_level = factors.area_level
        and described.dimension = factors.dimension
left join {{ proxdet.input_table('survey_flags') }} as chosen
    on
        described.survey_id = chosen.survey_id and described.dimension = chosen.dimension
        and chosen.code = 'chosen_by_outcome'
