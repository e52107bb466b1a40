{% set knows = {
    'has_union': ['v502'], 'has_method': ['v312'], 'has_postpartum': ['v405', 'v406'], 'has_breastfeeding': ['m4_1'],
    'has_foods': ['foods'], 'has_pregnancy': ['v213'], 'has_sexual_exposure': ['v502', 'v536'],
    'has_exact_ages': ['b19'], 'reports_abortions': ['pregnancy_outcome', 'v231'],
} %}
with settings as (
    select * from {{ ref('stg_settings') }}
),

from_files as (
    select * from {{ proxdet.input_table('surveys') }}
),

published as (
    select
        studies.survey_id,
        studies.country,
        countries.name as nation,
        studies.recode,
        'published' as source,
        studies.method as series,
        studies.year,
        studies.method as own_method,
        studies.source as citation
    from {{ ref('published_surveys') }} as studies
    inner join {{ ref('countries') }} as countries on studies.country = countries.country
    cross join settings
    where settings.published and list_contains(settings.methods, studies.method)
),

surveys as (
    select * from from_files
    union all by name
    select * from published
)

select
    * replace (coalesce(total_name, nation) as total_name),
    {%- for name, variables in knows.items() %}
        list_has_all(variables, {{ variables }}) as {{ name }},
    {%- endfor %}
    source in ('microdata', 'simulated') as has_women
from surveys
