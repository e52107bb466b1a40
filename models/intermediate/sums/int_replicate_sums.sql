{{ config(materialized='ephemeral') }}

-- The estimate leaves out nothing, and a jackknife replicate leaves out one cluster.
with left_out as (
    select population_key, true as is_estimate from {{ ref('int_population_sums') }}
    union all by name
    select *, false as is_estimate from {{ ref('int_cluster_sums') }}
)

-- Where the cluster holds all there is, the remainder must be 0 and not the rounding error of two sums.
select
    left_out.population_key,
    left_out.cluster_key,
    left_out.is_estimate
    {%- for name in (proxdet.age_sums() | list) + (proxdet.delivery_sums() | list) %},
    list_transform(totals.{{ name }}, lambda total, place: (
        case
            when left_out.{{ name }}[place] >= total * (1 - 1e-10) then 0
            else total - coalesce(left_out.{{ name }}[place], 0)
        end
    )) as {{ name }}
    {%- endfor %}
from left_out
inner join {{ ref('int_population_sums') }} as totals on left_out.population_key = totals.population_key
