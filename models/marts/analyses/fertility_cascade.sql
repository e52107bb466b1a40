select
    {{ proxdet.population_columns() }},
    method,
    implied_fecundity,
    tfr_observed / (cm * cc * ca) as total_natural_fertility,
    tfr_observed / (cm * cc) as marital_fertility_without_contraception,
    tfr_observed / cm as total_marital_fertility,
    tfr_observed,
    reliability,
    notes.notes
from {{ ref('proxdet', 'int_estimates') }} as estimates
{{ proxdet.join_notes('estimates') }}
where tfr_observed / cm is not null
order by estimates.population_key, estimates.method_key
