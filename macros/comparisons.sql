{# What changes between rounds and gaps to a total have in common. #}

{# Ca moves whenever the TFR does, so it tells of abortion only between two sides' own figures from one source. #}
{% macro abortion_is_measured(one, other) -%}
    coalesce(
        {{ one }}.abortion_origin = {{ other }}.abortion_origin
        and coalesce({{ one }}.abortion_figure != {{ other }}.abortion_figure, true),
        false
    )
{%- endmacro %}


{# The flag of a factor whose difference between two estimates is no finding. `factor` is a column. #}
{% macro unmeasured_flags(factor) -%}
    {{ proxdet.flags_where({
        'abortion_not_measured': factor ~ " = 'abortion' and not pairs.abortion_is_measured",
        'infecundability_not_measured': factor ~ " = 'infecundability' and not pairs.ci_is_comparable",
    }) }}
{%- endmacro %}


{# Whether more abortions per woman go with an abortion term that raises fertility, or fewer with one that lowers it. #}
{% macro opposing_flags(more_abortions) -%}
    if(
        items.factor = 'abortion' and pairs.abortion_is_measured and ({{ more_abortions }}) * births > 1e-12,
        ['abortion_term_opposes_rate'], []
    )
{%- endmacro %}


{% macro is_measured() -%}
    not list_has_any(flags, ['abortion_not_measured', 'infecundability_not_measured'])
{%- endmacro %}


{# The notes of both sides: those that they share, then each side's own under its name. #}
{% macro notes_of_both(one, one_name, other, other_name) -%}
    nullif(array_to_string(flatten([
        list_filter({{ one }}.messages, lambda message: list_contains({{ other }}.messages, message)),
        {%- for side, name, opposite in [(one, one_name, other), (other, other_name, one)] %}
        [
            '{{ name }}' || message for message in {{ side }}.messages
            if not list_contains({{ opposite }}.messages, message)
        ]{{ ',' if loop.first }}
        {%- endfor %}
    ]), '; '), '')
{%- endmacro %}


{# The columns that follow from a factor's births, standard_error, margin and flags. #}
{% macro comparison_columns(partition) -%}
    births,
    standard_error,
    case when {{ proxdet.is_measured() }} then births - margin end as lower,
    case when {{ proxdet.is_measured() }} then births + margin end as upper,
    case when births < 0 then 'lowered' when births > 0 then 'raised' else 'unchanged' end as direction,
    100 * births / nullif(sum(births) over (partition by {{ partition }}, sign(births)), 0) as share_of_direction_pct
{%- endmacro %}
