{% set indices = proxdet.index_columns() %}
with flagged as (
    select indices.*, flags.code, flags.message
    from {{ ref('proxdet', 'indices') }} as indices
    left join {{ ref('proxdet', 'flags') }} as flags
        on indices.population_id = flags.population_id and coalesce(flags.method, indices.method) = indices.method
)

select population_id, method
from flagged
group by population_id, method
having
    bool_or(code is not null and not coalesce(contains(notes, message), false))
    or bool_or(ca_basis = 'assumed') > bool_or(code is not distinct from 'ca_assumed')
    {%- for index in indices %}
        or bool_or({{ index }} is null) > bool_or(code is not distinct from 'no_{{ index }}')
    {%- endfor %}
