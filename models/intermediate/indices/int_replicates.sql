{{ config(materialized='cluster_batches') }}
-- depends_on: {{ ref('stg_settings') }}, {{ ref('int_woman_ages') }}

-- The model without one cluster, for each population, method and cluster. Empty when errors are off.
select
    population_key,
    method_key,
    empty_age_groups::tinyint as empty_age_groups,
    {{ proxdet.measures_with_errors() | join(', ') }},
    ages
from {{ ref('int_indices') }}
where not is_estimate
