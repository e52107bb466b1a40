{# From the vars to the input layer. #}

{% macro text_literal(text) -%}
    '{{ text | replace("'", "''") }}'
{%- endmacro %}


{# A var, or none. var() would render a string as Jinja, so one from the command line is taken as it came. #}
{% macro given_var(name) %}
    {% set passed = invocation_args_dict.get('vars') or {} %}
    {{ return(passed[name] if name in passed else var(name, none)) }}
{% endmacro %}


{# The settings of this build: those under the var proxdet_settings, else the vars that have a setting's name. #}
{% macro given_settings() %}
    {% set own = proxdet.given_var('proxdet_settings') %}
    {% if own is not none %}
        {% if own is not mapping %}
            {% do exceptions.raise_compiler_error('proxdet_settings must hold settings, as in {surveys: [a.dta]}.') %}
        {% endif %}
        {% set passed = invocation_args_dict.get('vars') or {} %}
        {% for name in proxdet.setting_names() if execute and name in passed %}
            {% do log('proxdet: ' ~ name ~ ' in --vars is not taken as a setting, since proxdet_settings is given. '
                ~ 'If it is meant for proxdet, put it there.', info=true) %}
        {% endfor %}
        {{ return(own) }}
    {% endif %}
    {# Inside another project, a var that we do not know may be that project's own. #}
    {% set settings = dict(invocation_args_dict.get('vars') or {}) if project_name == 'proxdet' else {} %}
    {% for name in proxdet.setting_names() if proxdet.given_var(name) is not none %}
        {% do settings.update({name: proxdet.given_var(name)}) %}
    {% endfor %}
    {{ return(settings) }}
{% endmacro %}


{# While dbt parses there is no database to ask, and only `surveys` can add to the graph. #}
{% macro setting_names() %}
    {{ return(run_query('select unnest(proxdet_setting_names())').columns[0].values() if execute else ['surveys']) }}
{% endmacro %}


{# The relation behind each `source` and `model` in `surveys`, by the name that the entry gives it. Calling source() and
   ref() while dbt parses puts them in the graph. An entry of the wrong shape is left for the readers to explain. #}
{% macro survey_relations(surveys) %}
    {% set relations = {} %}
    {% for survey in ([surveys] if surveys is mapping else surveys or []) if survey is mapping %}
        {% for entry in [survey, survey.get('births')] if entry is mapping %}
            {% set of_source, of_model = entry.get('source'), entry.get('model') %}
            {% if of_source is sequence and of_source | length == 2
                and of_source | select('string') | list == of_source %}
                {% do relations.update({'the source ' ~ of_source | join('.'): source(*of_source) | string}) %}
            {% endif %}
            {% if of_model is string %}
                {% set relation = ref(project_name, of_model) %}
                {% if execute and relation.is_cte %}
                    {% do exceptions.raise_database_error(
                        'The model ' ~ of_model ~ ' is ephemeral, so it has no table for proxdet to read. '
                        ~ 'Materialize it as a table or a view.'
                    ) %}
                {% endif %}
                {% do relations.update({'the model ' ~ of_model: relation | string}) %}
            {% endif %}
        {% endfor %}
    {% endfor %}
    {{ return(relations) }}
{% endmacro %}


{# A host's +materialized for all models wins over ours, and a view cannot hold the readers' rows. #}
{% macro require_tables() %}
    {% if execute and config.get('materialized') not in ('in_place', 'table') %}
        {% do exceptions.raise_database_error(
            "proxdet's models must be tables, but dbt_project.yml makes them " ~ config.get('materialized')
            ~ '. Move that +materialized under the name of your own project: models: {' ~ project_name ~ ': ...}'
        ) %}
    {% endif %}
{% endmacro %}


{# dbt shows a Python model's exception with its traceback, so read_surveys gives a user's error as a row. #}
{% macro raise_reading_fault() %}
    {% if execute %}
        {% for row in run_query('select fault from ' ~ this ~ ' where fault is not null') %}
            {% do exceptions.raise_database_error(row[0]) %}
        {% endfor %}
    {% endif %}
{% endmacro %}


{# One of the smaller tables of the input layer, whose columns udfs/proxdet/reading/layer.py gives. #}
{% macro input_table(name) -%}
    (
        select unnest(other_tables[1].{{ name }}, max_depth := 2)
        from {{ ref('proxdet', 'read_surveys') }}
        where woman_key is null
    )
{%- endmacro %}
