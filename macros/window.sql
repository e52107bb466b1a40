{# The window of the fertility rates: 1 to this many months before the interview. #}
{% macro window_months() -%}
    (select window_months from {{ ref('proxdet', 'stg_settings') }})
{%- endmacro %}


{# The months of a window that a woman lived in an age group. #}
{% macro months_lived(women, ages, window) -%}
    greatest(
        least({{ women }}.interview_date - {{ women }}.date_of_birth - 1, 60 * {{ ages }}.age_position + 179)
        - greatest({{ women }}.interview_date - {{ women }}.date_of_birth - {{ window }}, 60 * {{ ages }}.age_position + 120)
        + 1,
        0
    )
{%- endmacro %}
