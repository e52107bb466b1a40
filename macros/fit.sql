{# Pearson's correlation as an aggregate. Null, not NaN or 1, for a constant or for fewer than three points. #}
{% macro correlation(x, y) -%}
    case
        when count({{ x }} + {{ y }}) >= 3 and stddev_pop({{ x }}) > 1e-12 and stddev_pop({{ y }}) > 1e-12
            then corr({{ x }}, {{ y }})
    end
{%- endmacro %}


{% macro mean_difference_pct(predicted, observed) -%}
    avg(100 * ({{ predicted }} / nullif({{ observed }}, 0) - 1))
{%- endmacro %}


{# The assumptions that touch a figure made from several regions, as an aggregate over int_regions. #}
{% macro region_notes(relation) -%}
    nullif(concat_ws(
        '; ',
        case when bool_or({{ relation }}.source = 'simulated') then 'simulated data' end,
        case when bool_or({{ relation }}.ca_basis = 'assumed') then 'no abortion figure: Ca = 1 is assumed' end,
        case
            when bool_or({{ relation }}.abortion_source = 'residual')
                then 'Ca is a residual, so predicted TFR fits by construction'
        end,
        case when bool_or({{ relation }}.reliability = 'caution') then 'some regions have small samples' end
    ), '')
{%- endmacro %}
