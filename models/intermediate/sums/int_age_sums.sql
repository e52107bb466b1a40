{{ config(materialized='cluster_batches') }}
-- depends_on: {{ ref('stg_settings') }}, {{ ref('int_women') }}

{{ proxdet.cluster_sums(ref('int_woman_ages'), 'age_position', proxdet.age_sums()) }}
