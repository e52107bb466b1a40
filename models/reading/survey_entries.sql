{#- This is the only place where a user's text meets SQL or Jinja. #}
{%- set settings = proxdet.given_settings() %}
{%- set relations = proxdet.survey_relations(settings.get('surveys')) %}

-- depends_on: {{ source('proxdet_files', 'surveys') }}, {{ source('proxdet_files', 'summary_tables') }}
-- depends_on: {{ source('proxdet_files', 'config_file') }}
select
    {{ proxdet.text_literal(tojson(settings)) }} as settings,
    {{ proxdet.text_literal(tojson(relations)) }} as relations,
    {{ project_name != 'proxdet' }} as is_package,
    {{ proxdet.given_var('proxdet_settings') is none }} as is_from_any_var
