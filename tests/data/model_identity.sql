select population_id, method
from {{ ref('indices') }}
where
    (cm * cc * ca * ci is null) != (tfr_predicted is null)
    or abs(cm * cc * ca * ci * total_fecundity - tfr_predicted) > 1e-9
    or abs(cm * cc * ca * ci * implied_fecundity - tfr_observed) > 1e-9
    or abs(tfr_predicted - tfr_observed - residual) > 1e-9
