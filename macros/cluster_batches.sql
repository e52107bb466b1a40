{# Builds a table a few thousand clusters at a time, so that memory does not grow with the size of the survey. #}

{% macro in_cluster_batch() -%}
    cluster_key between getvariable('first_cluster') and getvariable('last_cluster')
{%- endmacro %}


{% materialization cluster_batches, adapter='duckdb' %}
    {% set table = this.incorporate(type='table') %}
    {# A cluster gives about 11 replicates, and up to 10 more for each dimension that the user adds. #}
    {% set plan = run_query(
        'select (select coalesce(max(cluster_key), 0) from ' ~ ref('proxdet', 'int_woman_ages') ~ ')'
        ~ ' * errors::integer, 3500 // (1 + len(named_dimensions) // 2 + district_subgroups::integer)'
        ~ ' from ' ~ ref('proxdet', 'stg_settings')
    )[0] %}
    {% set clusters, size = plan[0] | int, plan[1] | int %}
    {% set batches = [(clusters + size - 1) // size, 1] | max %}

    {# A perfect hash table would hand all the populations to one thread. #}
    {% do run_query('set perfect_ht_threshold = 0') %}
    {% for batch in range(batches) %}
        {% call statement('main') %}
            set variable first_cluster = {{ batch * clusters // batches + 1 }};
            set variable last_cluster = {{ (batch + 1) * clusters // batches }};
            {% if loop.first %} create or replace table {{ table }} as {% else %} insert into {{ table }} {% endif %}
            ({{ compiled_code }})
        {% endcall %}
        {% if batches > 1 %}
            {{ log('Standard errors: part ' ~ loop.index ~ ' of ' ~ batches ~ ' done', info=true) }}
        {% endif %}
    {% endfor %}
    {{ adapter.commit() }}
    {{ return({'relations': [table]}) }}
{% endmaterialization %}
