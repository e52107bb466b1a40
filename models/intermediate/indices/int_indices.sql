{{ config(materialized='ephemeral') }}

-- The model itself. Estimates, summary tables and jackknife replicates all take this one path.
-- apply_methods() picks each method's building blocks and applies the formulas: udfs/proxdet/model/methods.py.
with runs as (
    select population_key, true as is_estimate from {{ ref('int_populations') }}
    union all by name
    select *, false as is_estimate from {{ ref('int_cluster_sums') }}
),

methods as (
    select
        population_key,
        list(setups) as methods
    from {{ ref('int_population_methods') }} as setups -- noqa: AL05
    group by population_key
)

select
    runs.population_key,
    runs.is_estimate,
    unnest(
        apply_methods(methods.methods, sums.totals, { 'by_age': runs.by_age, 'by_months': runs.by_months }),
        max_depth := 2
    )
from runs
inner join methods on runs.population_key = methods.population_key
left join {{ ref('int_population_sums') }} as sums on runs.population_key = sums.population_key
