select
    {{ proxdet.population_columns('own') }},
    methods.method,
    pairs.kind,
    base.population_id as base_population_id,
    {%- for column in ['survey_id', 'area', 'dimension', 'category'] %}
        base.{{ column }} as base_{{ column }},
    {%- endfor %}
    terms.* exclude (pair_key, place, flags, base_value, value, is_measured),
    pairs.tfr_observed,
    pairs.base_tfr_observed as base_tfr,
    pairs.tfr_observed - pairs.base_tfr_observed as tfr_difference,
    errors.standard_error as tfr_standard_error,
    pairs.borders_changed,
    pairs.reliability,
    {{ proxdet.flag_columns('terms.flags', 'notes.notes', 'pairs.detail') }}
from {{ ref('proxdet', 'int_terms') }} as terms
inner join {{ ref('proxdet', 'int_compared') }} as pairs on terms.pair_key = pairs.pair_key
inner join {{ ref('proxdet', 'int_populations') }} as own on pairs.population_key = own.population_key
inner join {{ ref('proxdet', 'int_populations') }} as base on pairs.base_key = base.population_key
inner join {{ ref('proxdet', 'stg_methods') }} as methods on pairs.method_key = methods.method_key
left join {{ ref('proxdet', 'int_errors') }} as errors
    on
        pairs.population_key = errors.population_key and pairs.base_key = errors.base_key
        and pairs.method_key = errors.method_key and errors.measure = 'tfr_observed'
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
