with shares as (
    select
        estimates.population_key,
        estimates.method_key,
        estimates.method,
        estimates.ca_basis,
        items.place,
        items.determinant,
        {{ proxdet.picked(proxdet.share_columns(), 'estimates.') }} as share_pct,
        row_number() over (run order by share_pct desc, items.place asc) = 1 as is_first,
        sum(leaders.is_leading::integer) over run > 1 as is_tied
    from {{ ref('proxdet', 'int_estimates') }} as estimates
    cross join {{ proxdet.as_rows(proxdet.determinants(), 'determinant') }}
    left join {{ ref('proxdet', 'int_leaders') }} as leaders
        on
            estimates.population_key = leaders.population_key and estimates.method_key = leaders.method_key
            and items.place = leaders.place
    window run as (partition by estimates.population_key, estimates.method_key)
),

ranges as (
    select
        population_key,
        place,
        determinant,
        count(*) as methods,
        min(share_pct) as lowest_share_pct,
        max(share_pct) as highest_share_pct,
        highest_share_pct - lowest_share_pct as range_points,
        first(method order by share_pct, method) as lowest_method,
        first(method order by share_pct desc, method asc) as highest_method,
        count(*) filter (where is_first) as methods_ranking_first,
        case when count(is_tied) > 0 then count(*) filter (where is_first and is_tied) end as methods_first_in_tie,
        string_agg(method, ', ' order by method_key) filter (where ca_basis = 'assumed') as assumed_by,
        if(bool_or(ca_basis = 'assumed'), ['assumed_by_some_methods'], []) as flags
    from shares
    where share_pct is not null
    group by population_key, place, determinant
)

select
    {{ proxdet.population_columns('populations') }},
    ranges.* exclude (population_key, place, assumed_by, flags),
    populations.reliability,
    {{ proxdet.flag_columns('ranges.flags', 'populations.notes', 'ranges.assumed_by') }}
from ranges
inner join {{ ref('proxdet', 'int_described') }} as populations on ranges.population_key = populations.population_key
order by ranges.population_key, ranges.place
