{% set tables = [
    'age_indices', 'age_inputs', 'age_uncertainty', 'comparisons', 'contributions', 'gap_to_total', 'indicators',
    'indicator_fit', 'model_fit', 'projections', 'scenarios', 'uncertainty', 'what_if',
] %}
with listed as (
    select distinct code as codes from {{ ref('proxdet', 'flags') }}
    {%- for table in tables %}
        union
        select row_flags as codes from {{ ref('proxdet', table) }}
    {%- endfor %}
),

used as (
    select unnest(string_split(codes, ' ')) as code from listed
)

select used.code
from used
left join {{ ref('proxdet', 'flag_wording') }} as wordings
    on wordings.code in (used.code, regexp_replace(used.code, '^c[mcai](_)|(_)c[mcai]$', '\2{index}\1'))
where wordings.wording is null
