{# Each determinant and its index. udfs/proxdet/model/determinants.py has the same list for Python. #}
{% macro determinants() %}
    {{ return({'marriage': 'cm', 'contraception': 'cc', 'abortion': 'ca', 'infecundability': 'ci'}) }}
{% endmacro %}


{# The factors whose product is the observed TFR, each with its column. #}
{% macro factors() %}
    {{ return(dict(proxdet.determinants(), implied_fecundity='implied_fecundity')) }}
{% endmacro %}


{% macro index_columns() %}
    {{ return(proxdet.determinants().values() | list) }}
{% endmacro %}


{% macro share_columns() %}
    {{ return(proxdet.determinants() | map('replace', '', 'share_', 1) | list) }}
{% endmacro %}


{# Columns as rows: join to as_rows(names), and read a column with picked(names). A dict gives each name its column. #}
{% macro as_rows(names, heading) -%}
    (
        values
        {%- for name in names %}
        ({{ loop.index }}, '{{ name }}', '{{ names[name] if names is mapping else name }}'){{ ',' if not loop.last }}
        {%- endfor %}
    ) as items (place, {{ heading }}, column_name)
{%- endmacro %}


{% macro picked(columns, prefix='') -%}
    case items.place {% for column in columns %}when {{ loop.index }} then {{ prefix }}{{ column }} {% endfor %}end
{%- endmacro %}


{# A constant of the formulas. A study's own figures take it as it was published. #}
{% macro formula_constant(name, source) -%}
    if({{ source }} = 'published', {{ proxdet.constant(name, 'study_constants') }}, {{ proxdet.constant(name) }})
{%- endmacro %}


{# The UDF divides by the sterility correction of constants.csv, and a study's own figures need theirs. #}
{% macro prevalence_needed(estimates, target_tfr) -%}
    prevalence_for_target({{ estimates }}.cc, {{ estimates }}.effectiveness, {{ estimates }}.tfr_observed, {{ target_tfr }})
    * ({{ proxdet.constant('sterility_correction') }}
    / {{ proxdet.formula_constant('sterility_correction', estimates ~ '.source') }})
{%- endmacro %}
