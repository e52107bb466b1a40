-- Contraceptive prevalence and effectiveness from summary tables, by each table of effectiveness.
with figures as (
    select populations.population_key, figures.measure, figures.age_position, figures.figure
    from {{ ref('proxdet', 'stg_figures') }} as figures
    inner join {{ ref('proxdet', 'int_populations') }} as populations
        on figures.population_id = populations.population_id
),

populations as (
    select distinct population_key from figures
),

cells as (
    select
        populations.population_key,
        known.table_position,
        known.age_position,
        any_value(figures.figure) filter (where figures.measure = 'contraceptive_prevalence') as printed_prevalence,
        any_value(figures.figure) filter (where figures.measure = 'effectiveness') as printed_effectiveness,
        sum(figures.figure) filter (where starts_with(figures.measure, 'use_')) as listed_use,
        sum(figures.figure * known.effectiveness) filter (where starts_with(figures.measure, 'use_')) as effective_use
    from populations
    cross join {{ ref('proxdet', 'stg_effectiveness') }} as known
    left join figures
        on
            populations.population_key = figures.population_key
            and known.age_position = figures.age_position
            and known.contraceptive = case
                when starts_with(figures.measure, 'use_') then figures.measure[5:] else 'other'
            end
    group by all
),

-- A printed prevalence stands, and the mix then gives use x effectiveness.
contraception as (
    select
        population_key,
        table_position,
        age_position,
        coalesce(printed_prevalence, listed_use) as prevalence,
        case
            when printed_effectiveness is not null then printed_effectiveness
            when prevalence = 0 then 0
            when effective_use is not null then least(effective_use / prevalence, 1)
        end as effectiveness,
        printed_effectiveness is not null as is_printed
    from cells
),

listed as (
    select
        population_key,
        table_position,
        list(prevalence order by age_position) as prevalences,
        list(effectiveness order by age_position) as effectivenesses,
        list(is_printed order by age_position) as are_printed,
        list(effectiveness is null order by age_position) as are_unknown
    from contraception
    group by all
)

select
    population_key,
    table_position,
    prevalences[1] as prevalence,
    effectivenesses[1] as effectiveness,
    are_printed[1] as prints_effectiveness,
    if(list_bool_and(are_unknown[2:]), are_printed[1], list_bool_or(are_printed[2:])) as prints_effectiveness_by_age,
    prevalences[2:] as prevalence_by_age,
    -- Effectiveness for all ages stands in where none is given by age.
    list_transform(effectivenesses[2:], lambda at_age: coalesce(at_age, effectivenesses[1])) as effectiveness_by_age
from listed
