select
    method,
    label,
    exposure,
    marital_fertility,
    teen_rule,
    contraception,
    subtract_overlap,
    age_weights,
    effectiveness_table,
    infecundability,
    abortion,
    total_fecundity,
    pool_subgroups,
    array_to_string(fecundity_adjustments, ', ') as fecundity_adjustments,
    array_to_string(fecundity_rates, ', ') as fecundity_rates,
    source as citation,
    overlap
from {{ ref('proxdet', 'stg_methods') }}
order by method_key
