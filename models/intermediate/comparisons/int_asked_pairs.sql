-- The pairs that the user names. A side that has no women has no key.
with asked as (
    select * from {{ proxdet.input_table('asked_pairs') }}
),

sampled as (
    select survey_id from {{ ref('proxdet', 'stg_surveys') }}
    where has_women
)

select
    asked.names,
    asked.own.survey_id,
    own.population_key,
    base.population_key as base_key,
    not settings.district_subgroups and (
        {%- for side in ['own', 'base'] %}
            (
                {{ side }}.population_key is null and asked.{{ side }}.area_level = 'district'
                and asked.{{ side }}.dimension != 'total'
                and asked.{{ side }}.survey_id in (select sampled.survey_id from sampled)
            ){{ ' or' if not loop.last }}
        {%- endfor %}
    ) as needs_district_subgroups
from asked
cross join {{ ref('proxdet', 'stg_settings') }} as settings
left join {{ ref('proxdet', 'int_populations') }} as own
    on
        asked.own.survey_id = own.survey_id and asked.own.area_level = own.area_level
        and coalesce(asked.own.parent_area = own.parent_area, true) and coalesce(asked.own.area = own.area, true)
        and asked.own.dimension = own.dimension and asked.own.category = own.category
left join {{ ref('proxdet', 'int_populations') }} as base
    on
        asked.base.survey_id = base.survey_id and asked.base.area_level = base.area_level
        and coalesce(asked.base.parent_area = base.parent_area, true) and coalesce(asked.base.area = base.area, true)
        and asked.base.dimension = base.dimension and asked.base.category = base.category
