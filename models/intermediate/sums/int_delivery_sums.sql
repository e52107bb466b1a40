{{ config(materialized='cluster_batches') }}
-- depends_on: {{ ref('stg_settings') }}, {{ ref('int_women') }}

{{ proxdet.cluster_sums(ref('int_deliveries'), 'month_group', proxdet.delivery_sums()) }}
