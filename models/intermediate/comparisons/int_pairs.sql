-- Every pair that is compared, by each method that gives both sides all four indices.
with complete as (
    select population_key, method_key, pooled from {{ ref('proxdet', 'int_results') }}
    where variant = 'estimate' and implied_fecundity > 0
),

pairs as (
    select * from {{ ref('proxdet', 'int_earlier_rounds') }}
    union all by name
    select pairs.*, complete.method_key
    from {{ ref('proxdet', 'int_population_pairs') }} as pairs
    inner join complete on pairs.population_key = complete.population_key
)

select pairs.*, own.pooled or base.pooled as is_pooled
from pairs
inner join complete as own on pairs.population_key = own.population_key and pairs.method_key = own.method_key
inner join complete as base on pairs.base_key = base.population_key and pairs.method_key = base.method_key
