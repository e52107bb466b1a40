{{ config(materialized='cluster_batches') }}
-- depends_on: {{ ref('stg_settings') }}, {{ ref('int_women') }}

{% set sums = proxdet.exposed_sums() %}
{% for exposure, is_exposed in {'union': 'in_union', 'sexual': 'is_sexually_exposed'}.items() %}
    select '{{ exposure }}' as exposure, *
    from ({{ proxdet.cluster_sums(ref('int_woman_ages'), 'age_position', sums, is_exposed) }}) as sums
    {{ 'union all' if not loop.last }}
{% endfor %}
