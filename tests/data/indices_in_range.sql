select population_id, method
from {{ ref('indices') }}
where least(cm, cc, ca, ci) <= 0 or greatest(cm, cc, ca, ci) > 1 or cc < 0.1 - 1e-12 and cc_basis = 'computed'
union all
select population_id, method
from {{ ref('age_indices') }}
where least(cm, cc, ca, ci) < 0 or greatest(cm, cc, ca, ci) > 1 + 1e-9
