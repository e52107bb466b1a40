{{ config(materialized='cluster_batches') }}
-- depends_on: {{ ref('proxdet', 'stg_settings') }}, {{ ref('proxdet', 'int_women') }}

-- Women in a union, and the sexually exposed women outside one.
{% set sums = proxdet.exposed_sums() %}
{% for kind, is_exposed in {'union': 'in_union', 'outside': 'is_exposed_outside_union'}.items() %}
    select '{{ kind }}' as kind, *
    from ({{ proxdet.cluster_sums(ref('proxdet', 'int_woman_ages'), 'age_position', sums, is_exposed) }}) as sums
    {{ 'union all' if not loop.last }}
{% endfor %}
