{% for table in ['uncertainty', 'age_uncertainty'] %}
    select population_id, method, measure
    from {{ ref(table) }}
    where
        case
            when standard_error is null then coalesce(notes, '') not like 'no standard error%'
            else not coalesce(isfinite(standard_error) and estimate between lower - 1e-9 and upper + 1e-9, false)
        end
    {{ 'union all' if not loop.last }}
{% endfor %}
