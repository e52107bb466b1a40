{{ config(materialized='ephemeral') }}

-- The populations that have women, each with the profiles of its women.
with labels as (
    select * from {{ proxdet.input_table('labels') }}
),

settings as (
    select * from {{ ref('proxdet', 'stg_settings') }}
),

profiles as (
    select distinct
        profile, survey_id, region, district, residence, education, education_level, wealth, caste, by_codes
    from {{ ref('proxdet', 'int_women') }}
),

places as (
    select
        profiles.profile,
        profiles.survey_id,
        unnest(['national', 'region', 'district']) as area_level,
        unnest([surveys.total_name, regions.label, districts.label]) as area,
        unnest([null, coalesce(surveys.part, surveys.nation), regions.label]) as parent_area,
        unnest([false, regions.is_code, regions.is_code or districts.is_code]) as is_named_by_code
    from profiles
    inner join {{ ref('proxdet', 'stg_surveys') }} as surveys on profiles.survey_id = surveys.survey_id
    {%- for level in ['region', 'district'] %}
        left join labels as {{ level }}s
            on
                profiles.survey_id = {{ level }}s.survey_id
                and {{ level }}s.variable = '{{ level }}'
                and profiles.{{ level }} = {{ level }}s.code
    {%- endfor %}
),

labelled as (
    select
        profiles.profile,
        profiles.survey_id,
        unnest(list_prepend(profiles.education_level, profiles.by_codes)) as code,
        unnest(list_prepend('education', settings.named_dimensions)) as dimension
    from profiles
    cross join settings
),

subgroups as (
    select profile, 'total' as dimension, 'all' as category, 0 as position, false as is_code
    from profiles
    union all
    select profiles.profile, dimensions.dimension, dimensions.category, dimensions.position, false as is_code
    from profiles
    inner join {{ ref('proxdet', 'dimensions') }} as dimensions
        on dimensions.position in (profiles.residence, profiles.education, profiles.wealth, profiles.caste)
    union all
    select labelled.profile, labelled.dimension, labels.label as category, labels.code as position, labels.is_code
    from labelled
    inner join labels
        on
            labelled.survey_id = labels.survey_id
            and labels.variable = if(labelled.dimension = 'education', 'education', 'by:' || labelled.dimension)
            and labelled.code = labels.code
)

select
    places.* exclude (profile, is_named_by_code),
    places.is_named_by_code or subgroups.is_code as is_named_by_code,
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
