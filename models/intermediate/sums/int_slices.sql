-- The populations that each part counts towards.
select part_key, unnest(any_value(population_keys)) as population_key
from {{ ref('int_memberships') }}
group by part_key
