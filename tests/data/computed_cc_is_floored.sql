select population_id, method
from {{ ref('proxdet', 'indices') }}
where cc_basis = 'computed' and cc < 0.1 - 1e-12
