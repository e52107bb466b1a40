-- The revised methods' results by age group, for each variant. A pool of ages stands once.
with ages as (
    select
        population_key,
        method_key,
        variant,
        pooled,
        generate_subscripts(ages, 1) as age_position,
        unnest(ages, max_depth := 2)
    from {{ ref('proxdet', 'int_results') }}
),

named as (
    select ages.*, if(ages.pooled, age_groups.pooled_age_group, age_groups.age_group) as age_group
    from ages
    inner join {{ ref('proxdet', 'fecundity') }} as age_groups on ages.age_position = age_groups.age_position
    where
        not ages.pooled
        or ages.age_position in (
            select min(age_position) from {{ ref('proxdet', 'fecundity') }}
            group by pooled_age_group
        )
)

select
    named.* replace (list_concat(named.flags, marks.flags) as flags),
    marks.reliability
from named
inner join {{ ref('proxdet', 'int_age_reliability') }} as marks using (population_key, age_group)
