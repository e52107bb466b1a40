select population_id, method
from {{ ref('proxdet', 'contributions') }}
group by population_id, method
having
    (count(share_pct) > 0 or (count(index_value) = 4 and min(index_value) < 1))
    and (count(share_pct) != 4 or abs(sum(share_pct) - 100) > 1e-6 or min(share_pct) < 0)
