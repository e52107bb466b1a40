with shares as (
    select
        estimates.population_key,
        estimates.method_key,
        estimates.method,
        estimates.ca_basis,
        items.place,
        items.determinant,
        {{ proxdet.picked(proxdet.share_columns(), 'estimates.') }} as share_pct
    from {{ ref('proxdet', 'int_estimates') }} as estimates
    cross join {{ proxdet.as_rows(proxdet.determinants(), 'determinant') }}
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
