select
    {{ proxdet.population_columns('pairs') }},
    pairs.method,
    pairs.earlier_survey_id,
    earlier.population_id as earlier_population_id,
    terms.* exclude (pair_key, place, flags, base_value, value),
    terms.base_value as earlier_value,
    terms.value as later_value,
    pairs.base_tfr_observed as earlier_tfr,
    pairs.tfr_observed as later_tfr,
    pairs.borders_changed,
    pairs.reliability,
    {{ proxdet.flag_columns('terms.flags', 'notes.notes', 'pairs.detail') }}
from {{ ref('proxdet', 'int_terms') }} as terms
inner join {{ ref('proxdet', 'int_round_pairs') }} as pairs on terms.pair_key = pairs.pair_key
inner join {{ ref('proxdet', 'int_populations') }} as earlier on pairs.base_key = earlier.population_key
left join {{ ref('proxdet', 'int_pair_notes') }} as notes on terms.pair_key = notes.pair_key
order by terms.pair_key, terms.place
