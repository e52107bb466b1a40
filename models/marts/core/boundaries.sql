select
    shapes.survey_id,
    shapes.area_level,
    shapes.shape_number,
    populations.population_id,
    shapes.area,
    coalesce(populations.parent_area, shapes.parent_area) as parent_area,
    shapes.shape_name,
    shapes.file_name,
    shapes.geometry
from {{ proxdet.input_table('boundaries') }} as shapes
left join {{ ref('proxdet', 'int_populations') }} as populations
    on
        shapes.survey_id = populations.survey_id and shapes.area_level = populations.area_level
        and shapes.area = populations.area and populations.dimension = 'total'
        and (shapes.area_level = 'region' or shapes.parent_area = populations.parent_area)
order by shapes.survey_id, shapes.area_level, shapes.shape_number
