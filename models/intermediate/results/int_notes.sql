-- Each estimate's flags in brief, for each kind of figure: only those that touch it. `all` is for a figure that rests
-- on all four indices. Ca rests on Ci too, and a residual Ca on everything.
with estimates as (
    select population_key, method_key, abortion_source from {{ ref('proxdet', 'int_results') }}
    where variant = 'estimate'
),

flags as (
    select
        estimates.*,
        list({ 'brief': flags.brief, 'measures': flags.measures, 'code': flags.code } order by flags.position)
        filter (where flags.brief is not null) as flags
    from estimates
    left join {{ ref('proxdet', 'int_flags') }} as flags
        on
            estimates.population_key = flags.population_key
            and coalesce(flags.method_key, estimates.method_key) = estimates.method_key
    group by all
),

by_figure as (
    select
        population_key,
        method_key,
        figures.figure,
        [
            flag for flag in coalesce(flags.flags, [])
            if figures.figure = 'all' or flag.measures = 'all' or contains(flag.measures, figures.figure || ' ')
            or figures.figure = 'ca' and (contains(flag.measures, 'ci ') or abortion_source = 'residual')
        ] as touching
    from flags
    cross join (values ('tfr'), ('cm'), ('cc'), ('ca'), ('ci'), ('all')) as figures (figure)
)

-- The abortion rate's range touches intervals alone.
select
    population_key,
    method_key,
    figure,
    [flag.brief for flag in touching if flag.code != 'rate_range'] as briefs,
    nullif(array_to_string(briefs, '; '), '') as notes,
    nullif(array_to_string([flag.brief for flag in touching], '; '), '') as notes_of_intervals
from by_figure
