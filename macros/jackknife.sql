{# The measures that get a standard error, each with the top of its range. #}
{% macro measures_with_errors() %}
    {{ return({
        'tfr_observed': none, 'cm': 1, 'cc': 1, 'ca': 1, 'ci': 1, 'infecundable_months': none,
        'tfr_predicted': none, 'implied_fecundity': none,
        'share_marriage': 100, 'share_contraception': 100, 'share_abortion': 100, 'share_infecundability': 100,
    }) }}
{% endmacro %}


{# (k - 1) / k x the sum of squared deviations, as an aggregate over the k replicates.
   Null with one cluster, or when a replicate is undefined. #}
{% macro jackknife_variance(replicate, estimate) -%}
    case
        when count(*) > 1 and count({{ replicate }}) = count(*)
            then (count(*) - 1) / count(*)
                * sum(({{ replicate }} - {{ estimate }}) * ({{ replicate }} - {{ estimate }}))
    end
{%- endmacro %}


{# The columns that follow from an estimate, its standard_error, its clusters and the top of its range. #}
{% macro interval_columns(loses_an_age_group='false', caveat='null') -%}
    estimate,
    standard_error,
    {{ proxdet.clamp('estimate - ' ~ proxdet.constant('interval_z') ~ ' * standard_error') }} as lower,
    {{ proxdet.clamp('estimate + ' ~ proxdet.constant('interval_z') ~ ' * standard_error', 'highest') }} as upper,
    clusters,
    reliability,
    nullif(concat_ws(
        '; ',
        case
            when clusters = 1 then 'no standard error: the population lies in one cluster'
            when standard_error is null then 'no standard error: the figure is undefined without one of the clusters'
            when {{ loses_an_age_group }} then 'one cluster holds a whole age group, whose rates count as 0 without it'
        end,
        case when standard_error is not null then {{ caveat }} end,
        notes
    ), '') as notes
{%- endmacro %}
