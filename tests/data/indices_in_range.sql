{% set indices = proxdet.index_columns() | join(', ') %}
select population_id, method
from {{ ref('proxdet', 'indices') }}
where least({{ indices }}) <= 0 or greatest({{ indices }}) > 1 or cc < 0.1 - 1e-12 and cc_basis = 'computed'
union all
select population_id, method
from {{ ref('proxdet', 'age_indices') }}
where least({{ indices }}) < 0 or greatest({{ indices }}) > 1 + 1e-9
