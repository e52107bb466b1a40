with results as (
    select ages.*
    from {{ ref('proxdet', 'int_age_results') }} as ages
    inner join {{ ref('proxdet', 'int_populations') }} as populations
        on ages.population_key = populations.population_key
    where populations.dimension = 'total' and populations.area_level != 'district'
),

intervals as (
    {{ proxdet.intervals('results', proxdet.index_columns() + proxdet.share_columns()) }}
),

flagged as (
    select
        intervals.* replace (list_concat(intervals.flags, results.flags) as flags),
        results.age_group,
        results.reliability
    from intervals
    inner join results using (population_key, method_key, age_position)
    where results.variant = 'estimate'
)

select
    {{ proxdet.population_columns('estimates') }},
    estimates.method,
    flagged.* exclude (population_key, method_key, age_position, place, flags),
    {{ proxdet.flag_columns('flagged.flags', 'notes.notes_of_intervals') }}
from flagged
inner join {{ ref('proxdet', 'int_estimates') }} as estimates using (population_key, method_key)
{{ proxdet.join_notes('estimates', proxdet.figure_of('flagged.measure')) }}
order by estimates.population_key, estimates.method_key, flagged.age_position, flagged.place
