with results as (
    select *, 0 as age_position from {{ ref('proxdet', 'int_results') }}
),

intervals as (
    {{ proxdet.intervals('results', proxdet.measures_with_errors()) }}
)

select
    {{ proxdet.population_columns('estimates') }},
    estimates.method,
    intervals.* exclude (population_key, method_key, age_position, place, flags),
    estimates.reliability,
    {{ proxdet.flag_columns('intervals.flags', 'notes.notes_of_intervals') }}
from intervals
inner join {{ ref('proxdet', 'int_estimates') }} as estimates using (population_key, method_key)
{{ proxdet.join_notes('estimates', proxdet.figure_of('intervals.measure')) }}
order by estimates.population_key, estimates.method_key, intervals.place
