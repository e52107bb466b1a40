select
    {{ proxdet.population_columns() }},
    method,
    cm,
    cc,
    ca,
    ci,
    infecundable_months,
    total_abortion_rate,
    abortion_source,
    total_fecundity,
    tfr_observed,
    tfr_predicted,
    tfr_predicted - tfr_observed as residual,
    implied_fecundity,
    cm_basis,
    cc_basis,
    ca_basis,
    ci_basis,
    reliability,
    notes
from {{ ref('int_estimates') }}
order by population_key, method_key
