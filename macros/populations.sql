{# The columns that every table of populations carries, so that a BI user needs no join. #}
{% macro population_columns(relation=none) -%}
    {%- for column in [
        'population_id', 'survey_id', 'source', 'area_level', 'area', 'parent_area', 'dimension', 'category',
    ] -%}
        {{ relation ~ '.' if relation }}{{ column }}{{ ', ' if not loop.last }}
    {%- endfor -%}
{%- endmacro %}


{# A key that stays the same from build to build: IA2019|region|India|Bihar|residence|urban. #}
{% macro population_id(relation) -%}
    concat_ws(
        '|'
        {%- for column in ['survey_id', 'area_level', 'parent_area', 'area', 'dimension', 'category'] -%}
        , replace({{ relation }}.{{ column }}, '|', '%7C')
        {%- endfor -%}
    )
{%- endmacro %}


{# What the spellings of a place share: no case, spaces or punctuation. Accents go too, but not in a script such as
   Devanagari, whose vowel signs strip_accents() would take for them. #}
{% macro place_key(name) -%}
    regexp_replace(lower(if(
        regexp_matches({{ name }}, '[^\p{Latin}\p{Greek}\p{Cyrillic}\p{Arabic}\p{Common}\p{Inherited}]'),
        nfc_normalize({{ name }}),
        strip_accents({{ name }})
    )), '[\p{Z}\p{P}\p{Cf}]', '', 'g')
{%- endmacro %}


{# A value of seeds/constants.csv, or of the studies' own seed. udfs/proxdet/constants.py checks them. #}
{% macro constant(name, seed='constants') -%}
    (
        select coalesce(any_value(constants.value), error('{{ seed }}.csv has no value for {{ name }}. Put it back.'))
        from {{ ref('proxdet', seed) }} as constants
        where constants.name = '{{ name }}'
    )
{%- endmacro %}


{# 1 for ages 15-19 up to 7 for 45-49. #}
{% macro age_position(age_in_months) -%}
    (({{ age_in_months }}) // 60 - 2)
{%- endmacro %}


{# The less reliable of two marks. #}
{% macro worse_reliability(first, second) -%}
    case
        when 'suppress' in ({{ first }}, {{ second }}) then 'suppress'
        when 'caution' in ({{ first }}, {{ second }}) then 'caution'
        else coalesce({{ first }}, {{ second }})
    end
{%- endmacro %}
