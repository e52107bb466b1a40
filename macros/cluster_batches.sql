{# Builds a table some thousands of clusters at a time, so that memory does not grow with the size of the survey,
   and so that the rows of a cluster lie together for the jackknife. #}

{% macro in_cluster_batch() -%}
    cluster_key between getvariable('first_cluster') and getvariable('last_cluster')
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
