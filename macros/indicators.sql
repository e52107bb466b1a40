{# Each indicator is a weighted proportion: who, among whom. A status that is null counts in neither. #}
{% macro indicators() %}
    {{ return({
        'married': ('in_union', 'true'),
        'contraceptive_prevalence': ('is_user', 'in_union'),
        'all_women_prevalence': ('is_user', 'true'),
        'unmet_need': ('unmet_need', 'in_union'),
        'childless': ('childless', 'ever_in_union and age_position >= 6'),
        'infecund': ('infecund', 'in_union'),
        'spouse_away': ('spouse_away', 'in_union'),
        'no_recent_sex': ('no_recent_sex', 'in_union'),
        'hysterectomy': ('hysterectomy', 'true'),
    }) }}
{% endmacro %}


{# Bongaarts, Frank and Lesthaeghe's index, from the share childless. #}
{% macro sterility_index(childless) -%}
    least(greatest(
        ({{ proxdet.constant('sterility_intercept') }} - {{ proxdet.constant('sterility_slope') }} * 100 * ({{ childless }}))
        / {{ proxdet.constant('sterility_divisor') }},
        0
    ), 1)
{%- endmacro %}
