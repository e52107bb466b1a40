with users as (
    select memberships.slice_key, women.contraceptive, sum(women.weight) as users
    from {{ ref('proxdet', 'int_women') }} as women
    inner join {{ ref('proxdet', 'int_memberships') }} as memberships on women.profile = memberships.profile
    where women.in_union and women.is_user and women.age_position between 1 and 7
    group by all
),

mixes as (
    select
        slices.population_key,
        users.contraceptive,
        sum(users.users) / any_value(list_sum([age.asked_method for age in sums.union_sums])) as prevalence
    from users
    inner join {{ ref('proxdet', 'int_slices') }} as slices on users.slice_key = slices.slice_key
    inner join {{ ref('proxdet', 'int_population_sums') }} as sums on slices.population_key = sums.population_key
    group by slices.population_key, users.contraceptive
    union all
    select
        populations.population_key,
        figures.measure[5:] as contraceptive,
        figures.figure as prevalence
    from {{ ref('proxdet', 'stg_figures') }} as figures
    inner join {{ ref('proxdet', 'int_populations') }} as populations
        on figures.population_id = populations.population_id
    where starts_with(figures.measure, 'use_') and figures.age_position = 0
)

select
    {{ proxdet.population_columns('populations') }},
    mixes.contraceptive,
    mixes.prevalence,
    mixes.prevalence / nullif(sum(mixes.prevalence) over (partition by mixes.population_key), 0) as share_of_users,
    populations.reliability,
    populations.notes
from mixes
inner join {{ ref('proxdet', 'int_described') }} as populations on mixes.population_key = populations.population_key
order by mixes.population_key, mixes.contraceptive
