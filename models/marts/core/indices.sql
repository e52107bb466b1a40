-- The one table whose notes have each flag's wording in full.
with messages as (
    select estimates.population_key, estimates.method_key, string_agg(message, '; ' order by position) as notes
    from {{ ref('proxdet', 'int_estimates') }} as estimates
    inner join {{ ref('proxdet', 'int_flags') }} as flags
        on
            estimates.population_key = flags.population_key
            and coalesce(flags.method_key, estimates.method_key) = estimates.method_key
    group by all
)

select
    {{ proxdet.population_columns() }},
    method,
    {%- for index in proxdet.index_columns() %}
        {{ index }},
        {{ index }}_basis,
    {%- endfor %}
    infecundable_months,
    total_abortion_rate,
    abortion_source,
    total_fecundity,
    tfr_observed,
    tfr_predicted,
    tfr_predicted - tfr_observed as residual,
    implied_fecundity,
    reliability,
    notes,
    marital_fertility_source,
    effectiveness_source,
    infecundability_source
from {{ ref('proxdet', 'int_estimates') }}
left join messages using (population_key, method_key)
order by population_key, method_key
