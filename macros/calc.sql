{# Stores the public functions as SQL macros, for clients without Python. udfs/proxdet/model/bridge/calc.py has them. #}
{% macro calc_functions() %}
    {{ run_query("select proxdet_calc_macros('calc')").columns[0][0] if execute }}
{% endmacro %}
