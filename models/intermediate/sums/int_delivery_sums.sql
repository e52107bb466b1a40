{{ config(materialized='cluster_batches') }}
-- depends_on: {{ ref('proxdet', 'stg_settings') }}, {{ ref('proxdet', 'int_women') }}

{{ proxdet.cluster_sums(ref('proxdet', 'int_deliveries'), 'month_group', proxdet.delivery_sums()) }}
