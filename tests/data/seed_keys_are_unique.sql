{% set keys = {
    'flag_wording': 'code',
    'methods': 'method',
    'effectiveness': 'effectiveness_table, contraceptive, age_group',
    'abortion_rates': 'country, year, level, area',
} %}
{% for seed, key in keys.items() %}
    select '{{ seed }}' as seed_name, concat_ws(', ', {{ key }}) as repeated_key
    from {{ ref('proxdet', seed) }}
    group by {{ key }}
    having count(*) > 1
    {{ 'union all' if not loop.last }}
{% endfor %}
