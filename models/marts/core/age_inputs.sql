-- The model counts an empty age group's rates as 0. Here they are null, since nobody was observed.
with ages as (
    select
        populations.population_key,
        {{ proxdet.population_columns('populations') }},
        ages.age_group,
        coalesce(counts.women_unweighted, populations.women_unweighted_by_age[ages.age_position])::bigint
            as women_unweighted,
        counts.births,
        counts.woman_years,
        if(counts.woman_years = 0, null, populations.asfr_by_age[ages.age_position]) as asfr,
        if(counts.asked_union = 0, null, populations.married_by_age[ages.age_position]) as married,
        populations.never_married_by_age[ages.age_position] as never_married,
        if(counts.married_unweighted = 0, null, populations.prevalence_by_age[ages.age_position])
            as contraceptive_prevalence,
        if(counts.asked_need = 0, null, populations.unmet_need_by_age[ages.age_position]) as unmet_need,
        populations.notes as population_notes
    from {{ ref('proxdet', 'int_described') }} as populations
    cross join {{ ref('proxdet', 'fecundity') }} as ages
    left join {{ ref('proxdet', 'int_age_counts') }} as counts
        on populations.population_key = counts.population_key and ages.age_position = counts.age_position
)

select
    ages.* exclude (population_key, population_notes),
    marks.reliability,
    {{ proxdet.flag_columns('marks.flags', 'ages.population_notes') }}
from ages
inner join {{ ref('proxdet', 'int_age_reliability') }} as marks using (population_key, age_group)
where coalesce(women_unweighted, asfr, married, never_married, contraceptive_prevalence, unmet_need) is not null
order by population_key, age_group
