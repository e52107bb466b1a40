with ages as (
    select
        ages.* exclude (flags),
        {%- for share in proxdet.share_columns() %}
            printed.{{ share }}_by_age[ages.age_position] as printed_{{ share }},
        {%- endfor %}
        printed_{{ proxdet.share_columns()[0] }} is not null as is_printed,
        if(is_printed, list_append(ages.flags, 'age_shares_printed'), ages.flags) as flags
    from {{ ref('proxdet', 'int_age_results') }} as ages
    left join {{ ref('proxdet', 'int_summary_inputs') }} as printed on ages.population_key = printed.population_key
    where ages.variant = 'estimate'
)

select
    {{ proxdet.population_columns('estimates') }},
    estimates.method,
    ages.age_group,
    {%- for determinant, index in proxdet.determinants().items() %}
        ages.{{ index }},
        coalesce(ages.printed_share_{{ determinant }}, ages.share_{{ determinant }}) as share_{{ determinant }}_pct,
    {%- endfor %}
    ages.asfr_observed,
    ages.asfr_predicted,
    ages.reliability,
    {{ proxdet.flag_columns('ages.flags', 'notes.notes') }}
from ages
inner join {{ ref('proxdet', 'int_estimates') }} as estimates using (population_key, method_key)
{{ proxdet.join_notes('estimates') }}
where coalesce(ages.cm, ages.cc) is not null or ages.is_printed
order by estimates.population_key, estimates.method_key, ages.age_position
