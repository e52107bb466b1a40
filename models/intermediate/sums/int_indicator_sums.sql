{{ config(materialized='cluster_batches') }}
-- It waits for the pairs only so that it runs beside int_errors, which leaves a core idle.
-- depends_on: {{ ref('proxdet', 'stg_settings') }}, {{ ref('proxdet', 'int_sampled_pairs') }}

{%- set sums = {} %}
{%- for name, (who, among) in proxdet.indicators().items() %}
    {%- set is_counted = '(' ~ among ~ ' and ' ~ who ~ ' is not null)::integer' %}
    {%- do sums.update({
        name ~ '_who': 'weight * (' ~ among ~ ' and ' ~ who ~ ')::integer',
        name ~ '_among': 'weight * ' ~ is_counted,
        name ~ '_women': is_counted,
    }) %}
{%- endfor %}
{{ proxdet.cluster_sums(
    ref('proxdet', 'int_women'), '1', sums, 'age_position between 1 and 7', of_all_women=['married_among']
) }}
