{# A table made by one statement. dbt's own builds aside and renames, which takes a fifth of a small build's time,
   and DuckDB's transaction already keeps the old table until the new one is whole.
   Under a contract, its columns have the order, types and descriptions that the contract gives them. #}
{% materialization in_place, adapter='duckdb' %}
    {% set table = this.incorporate(type='table') %}
    {{ run_hooks(pre_hooks) if pre_hooks }}
    {% call statement('main') %}
        {% if config.get('contract').enforced %}
            {% set columns = model.columns.values() %}
            {% set names = columns | map(attribute='name') | join(', ') %}
            {% set query = 'select ' ~ names ~ ', * exclude (' ~ names ~ ') from (' ~ compiled_code ~ '\n)' %}
            {# In memory a table's text is not compressed, so there a mart can be a view of a Parquet file. #}
            {% set folder = env_var('PROXDET_PARQUET_DIRECTORY', '') if target.path == ':memory:' %}
            {% if folder %}
                {% set table = this.incorporate(type='view') %}
                {% set file = proxdet.text_literal(folder ~ '/' ~ this.identifier ~ '.parquet') %}
                copy ({{ query }}) to {{ file }} (compression zstd);
                create view {{ table }} as from read_parquet({{ file }}, hive_partitioning = false);
            {% else %}
                create or replace table {{ table }} as {{ query }};
            {% endif %}
            {# dbt's own check of a contract plans the query a second time, which takes a fifteenth of a small build. #}
            set variable broken_contract = (
                select max(error('The contract has no column ' || column_name || ' of type ' || column_type || '.'))
                from (describe {{ table }})
                where column_name || ' ' || column_type not in (
                    {%- for column in columns %}
                    '{{ column.name }} ' || typeof(null::{{ column.data_type }}){{ ',' if not loop.last }}
                    {%- endfor %}
                )
            );
            comment on {{ table.type }} {{ table }} is {{ proxdet.text_literal(model.description) }};
            {% for column in columns %}
                comment on column {{ table }}.{{ column.name }} is {{ proxdet.text_literal(column.description) }};
            {% endfor %}
        {% else %}
            create or replace table {{ table }} as ({{ compiled_code }}
            )
        {% endif %}
    {% endcall %}
    {{ run_hooks(post_hooks) if post_hooks }}
    {{ adapter.commit() }}
    {{ return({'relations': [table]}) }}
{% endmaterialization %}


{# Builds a table some thousands of clusters at a time, so that memory does not grow with the size of the survey,
   and so that the rows of a cluster lie together for the jackknife. #}

{# A host's +materialized for all models wins over ours, and the table is then made in one batch. #}
{% macro in_cluster_batch() -%}
    cluster_key between coalesce(getvariable('first_cluster'), 0) and coalesce(getvariable('last_cluster'), 2147483647)
{%- endmacro %}


{% materialization cluster_batches, adapter='duckdb' %}
    {% set table = this.incorporate(type='table') %}
    {# Each dimension that the user adds gives a cluster more rows. #}
    {% set plan = run_query(
        'select (select coalesce(max(cluster_key), 0) from ' ~ ref('proxdet', 'int_women') ~ '),'
        ~ ' 8000 // (1 + len(named_dimensions) // 2) from ' ~ ref('proxdet', 'stg_settings')
    )[0] %}
    {% set clusters, size = plan[0] | int, plan[1] | int %}
    {% set batches = [(clusters + size - 1) // size, 1] | max %}

    {% for batch in range(batches) %}
        {% call statement('main') %}
            set variable first_cluster = {{ batch * clusters // batches + 1 }};
            set variable last_cluster = {{ (batch + 1) * clusters // batches }};
            {% if loop.first %} create or replace table {{ table }} as {% else %} insert into {{ table }} {% endif %}
            ({{ compiled_code }})
        {% endcall %}
    {% endfor %}
    {{ adapter.commit() }}
    {{ return({'relations': [table]}) }}
{% endmaterialization %}
