{% for table in ['uncertainty', 'age_uncertainty'] %}
    select population_id, method, measure
    from {{ ref('proxdet', table) }}
    where
        not coalesce(
            case
                when standard_error is null
                    then list_has_any(
                        string_split(row_flags, ' '), ['one_cluster', 'undefined_replicate', 'no_sampling_errors']
                    )
                else
                    isfinite(standard_error) and estimate between lower - 1e-9 and upper + 1e-9
                    and lower_overall <= lower + 1e-9 and upper_overall >= upper - 1e-9
            end,
            false
        )
    {{ 'union all' if not loop.last }}
{% endfor %}
