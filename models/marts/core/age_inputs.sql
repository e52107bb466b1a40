with populations as (
    select * from {{ ref('int_population_inputs') }}
),

-- The model counts an empty age group's rates as 0. Here they are null, since nobody was observed.
ages as (
    select
        populations.population_key,
        {{ proxdet.population_columns('populations') }},
        ages.age_group,
        coalesce(counts.women_unweighted, populations.women_unweighted_by_age[ages.age_position])::bigint
            as women_unweighted,
        counts.births,
        counts.woman_years,
        case when (counts.woman_years is distinct from 0) then populations.asfr[ages.age_position] end as asfr,
        case when (counts.women is distinct from 0) then populations.married_by_age[ages.age_position] end as married,
        populations.never_married_by_age[ages.age_position] as never_married,
        case
            when (counts.married is distinct from 0) then populations.prevalence_by_age[ages.age_position]
        end as contraceptive_prevalence,
        case
            when list_contains(populations.variables, 'v626a') then counts.unmet_need / nullif(counts.married, 0)
            else populations.unmet_need_by_age[ages.age_position]
        end as unmet_need,
        populations.reliability,
        populations.population_notes as notes
    from populations
    cross join {{ ref('fecundity') }} as ages
    left join {{ ref('int_population_counts') }} as counts
        on populations.population_key = counts.population_key and ages.age_position = counts.age_position
)

select * exclude (population_key)
from ages
where coalesce(women_unweighted, asfr, married, never_married, contraceptive_prevalence, unmet_need) is not null
order by population_key, age_group
