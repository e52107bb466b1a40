-- The populations that the women of each profile belong to.
select
    population_key,
    factor_position,
    unnest(profiles) as profile
from {{ ref('int_populations') }}
