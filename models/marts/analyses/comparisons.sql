select
    {{ proxdet.population_columns('own') }},
    methods.method,
    pairs.kind,
    {{ proxdet.base_columns('base') }},
    terms.* exclude (pair_key, place, flags, base_value, value),
    pairs.tfr_observed,
    pairs.base_tfr_observed as base_tfr,
    pairs.borders_changed,
    pairs.reliability,
    {{ proxdet.flag_columns('terms.flags', 'notes.notes', 'pairs.detail') }}
from {{ ref('proxdet', 'int_terms') }} as terms
inner join {{ ref('proxdet', 'int_compared') }} as pairs on terms.pair_key = pairs.pair_key
inner join {{ ref('proxdet', 'int_populations') }} as own on pairs.population_key = own.population_key
inner join {{ ref('proxdet', 'int_populations') }} as base on pairs.base_key = base.population_key
inner join {{ ref('proxdet', 'stg_methods') }} as methods on pairs.method_key = methods.method_key
left join {{ ref('proxdet', 'int_pair_notes') }} as notes on terms.pair_key = notes.pair_key
where
    -- gap_to_total and change_exact have the others.
    case pairs.kind
        when 'total' then false
        when 'previous_round' then own.dimension = 'total'
        when 'first_round' then own.dimension = 'total' or coalesce(pairs.reliability != 'suppress', true)
        else true
    end
order by terms.pair_key, terms.place
