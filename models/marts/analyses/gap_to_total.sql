select
    {{ proxdet.population_columns('own') }},
    methods.method,
    total.population_id as total_population_id,
    terms.* exclude (
        pair_key, place, flags, base_value, value, lower_overall, upper_overall, births_at_lowest_rate,
        births_at_highest_rate
    ),
    pairs.tfr_observed,
    pairs.base_tfr_observed as total_tfr,
    pairs.reliability,
    {{ proxdet.flag_columns('terms.flags', 'notes.notes', 'pairs.detail') }}
from {{ ref('proxdet', 'int_terms') }} as terms
inner join {{ ref('proxdet', 'int_compared') }} as pairs on terms.pair_key = pairs.pair_key
inner join {{ ref('proxdet', 'int_populations') }} as own on pairs.population_key = own.population_key
inner join {{ ref('proxdet', 'int_populations') }} as total on pairs.base_key = total.population_key
inner join {{ ref('proxdet', 'stg_methods') }} as methods on pairs.method_key = methods.method_key
left join {{ ref('proxdet', 'int_pair_notes') }} as notes on terms.pair_key = notes.pair_key
where pairs.kind = 'total'
order by terms.pair_key, terms.place
