with shares as (
    select
        contributions.*,
        populations.population_key
    from {{ ref('contributions') }} as contributions
    inner join {{ ref('int_populations') }} as populations on contributions.population_id = populations.population_id
    where contributions.share_pct is not null
),

assumed as (
    select
        population_key,
        'Ca = 1 is assumed by ' || string_agg(method, ', ' order by method_key) as note
    from {{ ref('int_estimates') }}
    where ca_basis = 'assumed' and share_abortion is not null
    group by population_key
),

ranges as (
    select
        population_key,
        determinant,
        count(*) as methods,
        min(share_pct) as lowest_share_pct,
        max(share_pct) as highest_share_pct,
        first(method order by share_pct, method) as lowest_method,
        first(method order by share_pct desc, method asc) as highest_method
    from shares
    group by all
)

select
    {{ proxdet.population_columns('populations') }},
    ranges.determinant,
    ranges.methods,
    ranges.lowest_share_pct,
    ranges.highest_share_pct,
    ranges.highest_share_pct - ranges.lowest_share_pct as range_points,
    ranges.lowest_method,
    ranges.highest_method,
    populations.reliability,
    nullif(concat_ws('; ', populations.population_notes, assumed.note), '') as notes
from ranges
inner join {{ ref('int_population_inputs') }} as populations on ranges.population_key = populations.population_key
left join assumed on ranges.population_key = assumed.population_key
order by ranges.population_key, list_position({{ proxdet.determinants() | list }}, ranges.determinant)
