{#- This is the only place where a user's text meets SQL or Jinja. #}
{%- do proxdet.require_tables() %}
{%- set settings = proxdet.given_settings() %}
{%- set relations = proxdet.survey_relations(settings.get('surveys')) %}
{#- The readers take these seeds from their CSV files, as `proxdet check` does without dbt. #}
{%- for name in [
    'abortion_rates', 'abortion_rates_world', 'all_women_factors', 'building_blocks', 'calendars', 'constants',
    'contraceptives', 'countries', 'dhs_dimensions', 'dhs_file_types', 'dhs_indicators', 'dhs_labels',
    'dhs_variables', 'dimensions', 'effectiveness', 'fecundity', 'local_variables', 'methods', 'mics_codes',
    'mics_countries', 'mics_variables', 'plain_columns', 'published_figures', 'published_surveys', 'region_codes',
    'region_names', 'study_constants', 'summary_columns', 'survey_rounds', 'survey_years', 'yes_and_no',
] %}
    {%- do ref('proxdet', name) %}
{%- endfor %}

-- depends_on: {{ source('proxdet_files', 'surveys') }}, {{ source('proxdet_files', 'summary_tables') }}
-- depends_on: {{ source('proxdet_files', 'config_file') }}, {{ source('proxdet_files', 'boundary_files') }}
select
    {{ proxdet.text_literal(tojson(settings)) }} as settings,
    {{ proxdet.text_literal(tojson(relations)) }} as relations,
    {{ project_name != 'proxdet' }} as is_package,
    {{ proxdet.given_var('proxdet_settings') is none }} as is_from_any_var
