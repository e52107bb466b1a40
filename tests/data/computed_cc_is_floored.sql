select population_id, method
from {{ ref('proxdet', 'indices') }}
where cc_basis = 'computed' and source != 'published' and cc < {{ proxdet.constant('cc_floor') }} - 1e-12
