{# The input layer: Parquet files that the Python readers write beside the database. #}

{% macro text_literal(text) -%}
    '{{ text | replace("'", "''") }}'
{%- endmacro %}


{% macro input_folder() -%}
    {{ return(env_var('PROXDET_COMMAND_READS_INPUTS', target.path ~ '.inputs')) }}
{%- endmacro %}


{# A file of the input layer. The reference makes the model wait for stg_settings, whose hook writes the files. #}
{% macro input_table(name) -%}
    {%- if name != 'settings' %}{% do ref('proxdet', 'stg_settings') %}{% endif -%}
    read_parquet(
        {{ proxdet.text_literal(proxdet.input_folder() ~ '/' ~ name ~ '.parquet') }}, hive_partitioning = false
    )
{%- endmacro %}


{# Hands the vars to the readers. This is the only place where a user's text meets SQL or Jinja. #}
{% macro read_inputs() %}
    {% if execute %}
        {% set passed = invocation_args_dict.get('vars') or {} %}
        {# Inside another project, a var that we do not know may be that project's own. #}
        {% set settings = dict(passed) if project_name == 'proxdet' else {} %}
        {% for name in run_query('select unnest(proxdet_setting_names())').columns[0].values() %}
            {# var() would render a string as Jinja, so values from the command line are taken as they came. #}
            {% do settings.update({name: passed[name] if name in passed else var(name, none)}) %}
        {% endfor %}
        {% set text = proxdet.text_literal %}
        {% set arguments = text(tojson(settings)) ~ ', ' ~ text(proxdet.input_folder()) %}
        {% set fault = run_query('select proxdet_read_inputs(' ~ arguments ~ ')')[0][0] %}
        {% if fault %}
            {% do exceptions.raise_database_error(fault) %}
        {% endif %}
        {% set limits = run_query('select memory_limit, threads from ' ~ proxdet.input_table('settings'))[0] %}
        {% do run_query('set global memory_limit = ' ~ text(limits[0]) ~ '; set global threads = ' ~ limits[1]) %}
    {% endif %}
{% endmacro %}
