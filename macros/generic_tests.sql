{# The keys that stand on more than one row. Null parts of a key count as equal. #}
{% test unique_key(model, columns) %}
    select {{ columns | join(', ') }}, count(*) as times_repeated
    from {{ proxdet.tested_relation(model) }}
    group by {{ columns | join(', ') }}
    having count(*) > 1
{% endtest %}


{# The values that are not from `at_least`, or from just over `above`, up to `at_most`. A null passes, and NaN fails. #}
{% test in_range(model, column_name, at_most, at_least=none, above=none) %}
    select {{ column_name }}
    from {{ proxdet.tested_relation(model) }}
    where
        {{ column_name }} > {{ at_most }}
        {% if at_least is not none %} or {{ column_name }} < {{ at_least }} {% endif %}
        {% if above is not none %} or {{ column_name }} <= {{ above }} {% endif %}
{% endtest %}


{# dbt hands a generic test a one-argument ref, which in a host project may be the host's model of that name.
   Here `model` is the test's own node, whose file_key_name is models.<name> whatever the model's alias. #}
{% macro tested_relation(given) %}
    {% if model.package_name != 'proxdet' %}
        {{ return(given) }}
    {% endif %}
    {{ return(get_where_subquery(ref('proxdet', model.file_key_name.split('.')[1]))) }}
{% endmacro %}
