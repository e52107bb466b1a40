{{ config(materialized='ephemeral') }}

-- Each cluster's part of int_population_sums, for the clusters of the current batch.
{{ proxdet.all_sums(by_cluster=true) }}
