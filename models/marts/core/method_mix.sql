with users as (
    select
        memberships.population_key,
        women.contraceptive,
        sum(women.weight) as users
    from {{ ref('int_women') }} as women
    inner join {{ ref('int_memberships') }} as memberships on women.profile = memberships.profile
    where women.contraceptive is not null and women.age_position between 1 and 7
    group by all
),

mixes as (
    select
        users.population_key,
        users.contraceptive,
        users.users / list_sum(list_transform(sums.totals.by_age, lambda age: age.married)) as prevalence
    from users
    inner join {{ ref('int_population_sums') }} as sums on users.population_key = sums.population_key
    union all
    select
        populations.population_key,
        figures.measure[5:] as contraceptive,
        figures.figure as prevalence
    from {{ ref('stg_figures') }} as figures
    inner join {{ ref('int_populations') }} as populations on figures.population_id = populations.population_id
    where starts_with(figures.measure, 'use_') and figures.age_position = 0
)

select
    {{ proxdet.population_columns('populations') }},
    mixes.contraceptive,
    mixes.prevalence,
    mixes.prevalence / nullif(sum(mixes.prevalence) over (partition by mixes.population_key), 0) as share_of_users,
    populations.reliability,
    populations.population_notes as notes
from mixes
inner join {{ ref('int_population_inputs') }} as populations on mixes.population_key = populations.population_key
order by mixes.population_key, mixes.contraceptive
