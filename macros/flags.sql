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
    {%- set seed = ref('proxdet', 'flag_wording') %}
    {#- As constants, since a join for each row would take most of a large build's time. #}
    {%- set query %}
        select code, proxdet_with_constants(coalesce(brief, wording), false)
        from {{ seed }} where not contains(code, '{') order by rowid
    {%- endset %}
    {%- set rows = run_query(query) if execute and load_relation(seed) else [('', '')] %}
    {%- set codes, wordings = [], [] %}
    {%- for row in rows %}
        {%- do codes.append(proxdet.text_literal(row[0])) %}
        {%- do wordings.append(proxdet.text_literal(row[1])) %}
    {%- endfor %}
    nullif(concat_ws('; ', if(len({{ flags }}) > 0, replace(array_to_string(list_select(
        [{{ wordings | join(', ') }}],
        list_sort(list_distinct([list_position([{{ codes | join(', ') }}], code) for code in {{ flags }}]))
    ), '; '), '{}', coalesce({{ detail }}, '')), null), {{ inherited }}), '') as notes,
    nullif(array_to_string(list_sort(list_distinct({{ flags }})), ' '), '') as row_flags
{%- endmacro %}


{# Joins `notes`: those of the row's estimate that touch a kind of figure, which is a row of int_notes. #}
{% macro join_notes(relation, figure="'all'") -%}
    inner join {{ ref('proxdet', 'int_notes') }} as notes
        on
            {{ relation }}.population_key = notes.population_key and {{ relation }}.method_key = notes.method_key
            and notes.figure = {{ figure }}
{%- endmacro %}


{# The kind of figure that a measure is. #}
{% macro figure_of(measure) -%}
    case
        when {{ measure }} in ('cm', 'cc', 'ca', 'ci') then {{ measure }}
        when {{ measure }} = 'infecundable_months' then 'ci'
        when {{ measure }} = 'tfr_observed' then 'tfr'
        else 'all'
    end
{%- endmacro %}
