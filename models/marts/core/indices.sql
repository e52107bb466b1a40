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
from {{ ref('int_estimates') }}
order by population_key, method_key
