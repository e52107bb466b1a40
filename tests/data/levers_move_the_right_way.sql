with steps as (
    select
        what_if.*,
        methods.exposure,
        -- More marriage is less of its inhibitor.
        if(what_if.lever = 'married', -1, 1) * (what_if.tfr_scenario - lag(what_if.tfr_scenario) over (
            partition by what_if.population_id, what_if.method, what_if.lever order by what_if.step
        )) as rise
    from {{ ref('proxdet', 'what_if') }} as what_if
    inner join {{ ref('proxdet', 'build_methods') }} as methods on what_if.method = methods.method
)

-- With sexual exposure, women who leave a union may use less contraception, so marriage can go either way. So can use
-- among a handful of women, all of whose users in a union overlap infecundability.
select population_id, method, lever
from steps
where
    (step = 0 and abs(tfr_scenario - tfr_observed) > 1e-9)
    or (rise > 1e-9 and (exposure = 'union' or (lever != 'married' and reliability is distinct from 'suppress')))
