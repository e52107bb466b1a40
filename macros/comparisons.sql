{# Ca moves whenever the TFR does, so it tells of abortion only between two sides' own figures from one source. #}
{% macro abortion_is_measured(one, other) -%}
    coalesce(
        {{ one }}.abortion_origin = {{ other }}.abortion_origin
        and coalesce({{ one }}.abortion_figure != {{ other }}.abortion_figure, true),
        false
    )
{%- endmacro %}


{# The flags of a factor whose difference within `pairs` is no finding. `factor` is a column. What is unexplained
   mirrors any difference that is an artefact of the two sides' sources or questions. #}
{% macro unmeasured_flags(factor) -%}
    {%- set is_unexplained = factor ~ " = 'implied_fecundity'" -%}
    {{ proxdet.flags_where({
        'abortion_not_measured': factor ~ " = 'abortion' and not pairs.abortion_is_measured or "
        ~ is_unexplained ~ ' and pairs.abortion_sources_differ',
        'infecundability_not_measured': factor ~ " in ('infecundability', 'implied_fecundity')"
        ~ ' and not pairs.ci_is_comparable',
        'exposure_not_measured': factor ~ " in ('marriage', 'implied_fecundity') and not pairs.cm_is_comparable",
        'contraception_not_measured': factor ~ " in ('contraception', 'implied_fecundity')"
        ~ ' and not pairs.cc_is_comparable',
        'cc_questions_differ': factor ~ " = 'contraception' and not pairs.cc_is_comparable",
        'unexplained_not_measured': is_unexplained
        ~ ' and (pairs.abortion_sources_differ'
        ~ ' or not (pairs.cm_is_comparable and pairs.cc_is_comparable and pairs.ci_is_comparable))',
    }) }}
{%- endmacro %}


{# The sampling error's `margin`, where there is one, and another in squares. #}
{% macro in_squares(other) -%}
    sqrt(coalesce(margin, 0) ** 2 + {{ other }} ** 2)
{%- endmacro %}
