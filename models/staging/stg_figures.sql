with surveys as (
    select * from {{ ref('proxdet', 'stg_surveys') }}
),

from_files as (
    select * from {{ proxdet.input_table('figures') }}
),

published as (
    select
        printed.survey_id,
        printed.area,
        printed.dimension,
        printed.category,
        printed.age_group,
        printed.measure as column_name,
        printed.value,
        case when printed.area = surveys.nation then 'national' else 'region' end as area_level,
        nullif(surveys.nation, printed.area) as parent_area
    from {{ ref('proxdet', 'published_figures') }} as printed
    inner join surveys on printed.survey_id = surveys.survey_id and surveys.source = 'published'
    where printed.is_input
),

figures as (
    select * from from_files
    union all by name
    select * from published
)

select
    figures.survey_id,
    {{ proxdet.population_id('figures') }} as population_id,
    figures.area_level,
    figures.area,
    figures.parent_area,
    figures.dimension,
    figures.category,
    figures.position,
    figures.is_in_brackets,
    known.measure,
    -- 0 stands for all ages.
    coalesce(ages.age_position, 0) as age_position,
    figures.value / known.divisor as figure
from figures
inner join {{ ref('proxdet', 'summary_columns') }} as known on figures.column_name = known.column_name
left join {{ ref('proxdet', 'fecundity') }} as ages on figures.age_group = ages.age_group
