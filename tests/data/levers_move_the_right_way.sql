with steps as (
    select
        *,
        -- More marriage is less of its inhibitor.
        if(lever = 'married', -1, 1)
        * (tfr_scenario - lag(tfr_scenario) over (partition by population_id, method, lever order by step)) as rise
    from {{ ref('what_if') }}
)

select population_id, method, lever
from steps
where rise > 1e-9 or (step = 0 and abs(tfr_scenario - tfr_observed) > 1e-9)
