{% set figures = [
    'exposed', 'marital_fertility', 'prevalence', 'overlap', 'effectiveness', 'infecundable_months', 'asfr',
    'abortions_per_woman_year', 'births_averted_per_abortion', 'fecundity_adjustment', 'fecundity_rate', 'tfr',
    'total_marital_fertility', 'total_abortion_rate',
] %}
with runs as (
    select * from {{ ref('proxdet', 'int_estimates') }}
    where
        (area_level = 'national' or area_level = 'region' and dimension = 'total')
        and coalesce(cm, cc, ci) is not null
),

inputs as (
    select * from {{ ref('proxdet', 'int_inputs') }}
    semi join runs using (population_key, method_key)
),

workings as (
    select
        inputs.population_key,
        inputs.method_key,
        inputs.method.pooled,
        unnest(method_workings(inputs.method, inputs))
    from inputs
),

-- A pool of ages stands once, with its width in years. The lists' eighth place is the total.
by_age as (
    select
        workings.population_key,
        workings.method_key,
        coalesce(if(workings.pooled, ages.pooled_age_group, ages.age_group), 'total') as age_group,
        {%- for name in figures %}
            avg(workings.{{ name }}[places.place]) as {{ name }},
        {%- endfor %}
        nullif(5 * count(ages.age_group), 0)::integer as years
    from workings
    cross join range(1, 9) as places (place)
    left join {{ ref('proxdet', 'fecundity') }} as ages on places.place = ages.age_position
    group by all
)

select
    {{ proxdet.population_columns('runs') }},
    runs.method,
    by_age.* exclude (population_key, method_key),
    coalesce(marks.reliability, runs.reliability) as reliability,
    {{ proxdet.flag_columns('marks.flags', 'notes.notes') }}
from by_age
inner join runs on by_age.population_key = runs.population_key and by_age.method_key = runs.method_key
left join {{ ref('proxdet', 'int_age_reliability') }} as marks
    on by_age.population_key = marks.population_key and by_age.age_group = marks.age_group
{{ proxdet.join_notes('runs') }}
where by_age.age_group = 'total' or coalesce(by_age.exposed, by_age.prevalence, by_age.asfr) is not null
order by by_age.population_key, by_age.method_key, by_age.age_group
