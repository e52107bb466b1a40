{{ config(materialized='ephemeral') }}

-- The regions that comparisons across regions rest on: whole regions, with all four indices and enough women.
select * from {{ ref('int_estimates') }}
where
    area_level = 'region'
    and dimension = 'total'
    and implied_fecundity > 0
    and reliability is distinct from 'suppress'
