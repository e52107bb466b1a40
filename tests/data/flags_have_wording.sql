{% set tables = [
    'age_indices', 'age_inputs', 'age_uncertainty', 'change_exact', 'contributions', 'gap_to_total', 'model_fit',
    'scenarios', 'uncertainty', 'what_if',
] %}
with listed as (
    select distinct code as codes from {{ ref('flags') }}
    where message is null
    {%- for table in tables %}
        union
        select row_flags as codes from {{ ref(table) }}
    {%- endfor %}
),

used as (
    select unnest(string_split(codes, ' ')) as code from listed
)

select used.code
from used
left join {{ ref('flag_wording') }} as wordings on used.code = wordings.code
where wordings.wording is null
