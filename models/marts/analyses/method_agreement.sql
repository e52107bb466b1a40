-- A pair can be of two kinds, and of another kind by a method that passes over a round. Each method counts once.
with pairs as (
    select * from {{ ref('proxdet', 'int_compared') }}
    qualify row_number() over (partition by population_key, base_key, method_key order by kind) = 1
),

terms as (
    select
        pairs.population_key,
        pairs.base_key,
        pairs.method_key,
        pairs.reliability,
        methods.method,
        terms.place,
        terms.factor,
        terms.lower,
        terms.upper,
        case when terms.is_measured then terms.births end as measured_births
    from {{ ref('proxdet', 'int_terms') }} as terms
    inner join pairs on terms.pair_key = pairs.pair_key
    inner join {{ ref('proxdet', 'stg_methods') }} as methods on pairs.method_key = methods.method_key
),

agreement as (
    select
        population_key,
        base_key,
        place,
        factor,
        any_value(reliability) as reliability,
        {{ proxdet.across_methods() }}
    from terms
    group by population_key, base_key, place, factor
),

kinds as (
    select distinct population_key, base_key, kind from {{ ref('proxdet', 'int_compared') }}
)

select
    {{ proxdet.population_columns('own') }},
    kinds.kind,
    {{ proxdet.base_columns('base') }},
    agreement.* exclude (population_key, base_key, place)
from agreement
inner join kinds on agreement.population_key = kinds.population_key and agreement.base_key = kinds.base_key
inner join {{ ref('proxdet', 'int_populations') }} as own on agreement.population_key = own.population_key
inner join {{ ref('proxdet', 'int_populations') }} as base on agreement.base_key = base.population_key
order by agreement.population_key, kinds.kind, agreement.base_key, agreement.place
