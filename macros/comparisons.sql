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


{# The columns that name the population that another is set against. #}
{% macro base_columns(relation) -%}
    {%- for column in ['population_id', 'survey_id', 'area', 'dimension', 'category'] -%}
        {{ relation }}.{{ column }} as base_{{ column }}{{ ', ' if not loop.last }}
    {%- endfor -%}
{%- endmacro %}


{# Whether an interval leaves out 0. Null without one. #}
{% macro excludes_zero(lower, upper) -%}
    ({{ lower }} > 0 or {{ upper }} < 0)
{%- endmacro %}


{# How far the methods agree on a term: aggregates of a row for each method, with its `measured_births` and their
   sampling interval, `lower` and `upper`. Without an interval, a term counts by its sign. #}
{% macro across_methods() -%}
    count(measured_births) as methods,
    min(measured_births) as lowest,
    max(measured_births) as highest,
    {%- for side, finds in {
        'up': 'coalesce(lower, measured_births) > 0', 'down': 'coalesce(upper, measured_births) < 0',
    }.items() %}
        count(*) filter (where {{ finds }}) as methods_{{ side }},
        arg_min(method, method_key) filter (where {{ finds }}) as example_{{ side }}_method,
        arg_min(measured_births, method_key) filter (where {{ finds }}) as example_{{ side }}_births,
    {%- endfor %}
    methods_up > 0 and methods_down > 0 as methods_disagree,
    max(lower) <= min(upper) + 1e-9 as intervals_overlap,
    first(method order by measured_births, method_key) filter (where measured_births is not null) as lowest_method,
    first(method order by -measured_births, method_key) filter (where measured_births is not null) as highest_method
{%- endmacro %}


{# The interval of the column tfr_difference, from tfr_standard_error, and whether it leaves out 0. #}
{% macro tfr_interval() -%}
    {%- set margin = proxdet.constant('interval_z') ~ ' * tfr_standard_error' -%}
    tfr_difference - {{ margin }} as tfr_difference_lower,
    tfr_difference + {{ margin }} as tfr_difference_upper,
    abs(tfr_difference) > {{ margin }} as tfr_is_significant
{%- endmacro %}
