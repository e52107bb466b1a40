-- A slice is the women of one subgroup in one of the smallest areas. A woman is summed into one slice per dimension,
-- and each slice then counts towards its nation's, region's and district's population. A slice bears the key of the
-- smallest of those. Populations that take different all-women factors cannot share a slice.
with members as (
    select population_key, dimension, factor_position, unnest(profiles) as profile
    from {{ ref('proxdet', 'int_populations') }}
)

select
    profile,
    factor_position,
    max(population_key) as slice_key,
    list(population_key) as population_keys
from members
group by profile, dimension, factor_position
