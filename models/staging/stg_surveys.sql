{% set knows = {
    'has_union': 'union', 'has_method': 'contraceptive', 'has_amenorrhea': 'amenorrheic', 'has_abstinence': 'abstaining',
    'has_breastfeeding': 'breastfeeding', 'has_foods': 'given_food', 'has_pregnancy': 'pregnant',
    'has_exact_ages': 'months_old', 'reports_abortions': 'abortions',
} %}
with settings as (
    select * from {{ ref('proxdet', 'stg_settings') }}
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
    from {{ ref('proxdet', 'published_surveys') }} as studies
    inner join {{ ref('proxdet', 'countries') }} as countries on studies.country = countries.country
    cross join settings
    where settings.published and list_contains(settings.methods, studies.method)
),

surveys as (
    select * from from_files
    union all by name
    select * from published
)

select
    * replace (coalesce(total_name, nation) as total_name, coalesce(is_part, false) as is_part),
    {%- for name, variable in knows.items() %}
        list_contains(variables, '{{ variable }}') as {{ name }},
    {%- endfor %}
    source in ('microdata', 'simulated') as has_women
from surveys
