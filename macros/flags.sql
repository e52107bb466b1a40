{# A list of the codes whose conditions hold. #}
{% macro flags_where(conditions) -%}
    list_filter([
        {%- for code, condition in conditions.items() %}
        case when {{ condition }} then '{{ code }}' end{{ ',' if not loop.last }}
        {%- endfor %}
    ], lambda code: code is not null)
{%- endmacro %}


{# The columns `notes` and `row_flags`, from a column that lists the row's own flags and the notes that it inherits. #}
{% macro flag_columns(flags, inherited='null', detail="''") -%}
    nullif(concat_ws('; ', replace((
        select string_agg(wordings.wording, '; ' order by wordings.rowid)
        from {{ ref('proxdet', 'flag_wording') }} as wordings
        where list_contains({{ flags }}, wordings.code)
    ), '{}', coalesce({{ detail }}, '')), {{ inherited }}), '') as notes,
    nullif(array_to_string(list_sort(list_distinct({{ flags }})), ' '), '') as row_flags
{%- endmacro %}
