{{ config(materialized='cluster_batches') }}
-- depends_on: {{ ref('proxdet', 'stg_settings') }}, {{ ref('proxdet', 'int_women') }}

-- The all-women factor multiplies all women and their years, and nothing else.
{{ proxdet.cluster_sums(
    ref('proxdet', 'int_woman_ages'), 'age_position', proxdet.age_sums(),
    of_all_women=['women', 'asked_union', 'woman_years']
) }}
