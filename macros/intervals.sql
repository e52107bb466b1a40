{# The measures that get a standard error, in the order of display. #}
{% macro measures_with_errors() %}
    {{ return(
        ['tfr_observed'] + proxdet.index_columns() + ['infecundable_months', 'tfr_predicted', 'implied_fecundity']
        + proxdet.share_columns()
    ) }}
{% endmacro %}


{# Keeps a value in its measure's range. Unlike least() and greatest(), it leaves a null null. #}
{% macro in_range(value) -%}
    case when {{ value }} < 0 then 0 when {{ value }} > highest then highest else {{ value }} end
{%- endmacro %}


{# The rows of `relation`, a row of figures per variant, as a row per measure with its intervals.
   The overall interval adds the abortion rate's range to the sampling error, in squares, on each side. #}
{% macro intervals(relation, measures) -%}
    with figures as (
        select
            results.population_key,
            results.method_key,
            results.age_position,
            items.place,
            items.measure,
            any_value({{ proxdet.picked(measures, 'results.') }}) filter (where results.variant = 'estimate') as estimate,
            min({{ proxdet.picked(measures, 'results.') }}) as least_figure,
            max({{ proxdet.picked(measures, 'results.') }}) as greatest_figure,
            count(*) > 1 as has_range
        from {{ relation }} as results
        cross join {{ proxdet.as_rows(measures, 'measure') }}
        where results.variant != 'pooled'
        group by all
    ),

    sampled as (
        select
            figures.*,
            errors.standard_error,
            errors.clusters,
            coalesce(errors.flags, ['no_sampling_errors']) as flags,
            case
                when list_contains({{ proxdet.index_columns() }}, figures.measure) then 1
                when list_contains({{ proxdet.share_columns() }}, figures.measure) then 100
            end as highest,
            {{ proxdet.in_range('figures.estimate - errors.margin_below') }} as lower,
            {{ proxdet.in_range('figures.estimate + errors.margin_above') }} as upper
        from figures
        left join {{ ref('proxdet', 'int_errors') }} as errors
            on
                figures.population_key = errors.population_key and figures.method_key = errors.method_key
                and figures.age_position = errors.age_position and figures.measure = errors.measure
                and errors.base_key is null
        where figures.estimate is not null and (errors.clusters is not null or figures.has_range)
    ),

    margins as (
        select
            *,
            sqrt(if(clusters is null, 0, (estimate - lower) ** 2) + (estimate - least_figure) ** 2) as below,
            sqrt(if(clusters is null, 0, (upper - estimate) ** 2) + (greatest_figure - estimate) ** 2) as above
        from sampled
    )

    select
        * exclude (least_figure, greatest_figure, has_range, highest, below, above),
        if(least_figure = greatest_figure and clusters > 0, lower, {{ proxdet.in_range('estimate - below') }})
            as lower_overall,
        if(least_figure = greatest_figure and clusters > 0, upper, {{ proxdet.in_range('estimate + above') }})
            as upper_overall
    from margins
{%- endmacro %}
