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


{# The flags of a figure made from several areas, as an aggregate over their estimates. #}
{% macro area_flags(relation) -%}
    {{ proxdet.flags_where({
        'simulated': 'bool_or(' ~ relation ~ ".source = 'simulated')",
        'ca_assumed': 'bool_or(' ~ relation ~ ".ca_basis = 'assumed')",
        'fit_by_construction': 'bool_or(' ~ relation ~ ".abortion_source = 'residual')",
        'some_small_samples': 'bool_or(' ~ relation ~ ".reliability = 'caution')",
    }) }}
{%- endmacro %}
