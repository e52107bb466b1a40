-- The populations that each slice counts towards.
select slice_key, unnest(any_value(population_keys)) as population_key
from {{ ref('proxdet', 'int_memberships') }}
group by slice_key
