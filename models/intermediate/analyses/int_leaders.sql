-- The determinants from the lowest index, and so the largest share, and those that are level with the first. Two shares
-- move together, so they are level only where the overall interval of ln(C1 / C2) holds 0.
with indices as (
    select
        results.population_key,
        results.method_key,
        results.variant,
        items.place,
        items.column_name,
        {{ proxdet.picked(proxdet.index_columns(), 'results.') }} as value
    from {{ ref('proxdet', 'int_results') }} as results
    inner join {{ ref('proxdet', 'int_population_inputs') }} as populations using (population_key)
    cross join {{ proxdet.as_rows(proxdet.determinants(), 'determinant') }}
    where
        results.variant != 'pooled' and results.share_marriage is not null
        and (populations.dimension = 'total' or not populations.has_women)
),

leaders as (
    select population_key, method_key, first(place order by value, place) as place
    from indices
    where variant = 'estimate'
    group by all
),

-- Each index over the leader's, whose logarithm is 0 or more. The ends of the abortion rate's range may lower it.
ratios as (
    select
        own.population_key,
        own.method_key,
        own.place,
        own.place < leader.place as comes_first,
        first(own.column_name) as own_index,
        first(leader.column_name) as leading_index,
        any_value(ln(own.value / leader.value)) filter (where own.variant = 'estimate') as estimate,
        min(ln(own.value / leader.value)) as least_figure
    from leaders
    inner join indices as leader using (population_key, method_key, place)
    inner join indices as own using (population_key, method_key, variant)
    group by own.population_key, own.method_key, own.place, comes_first
)

select
    ratios.population_key,
    ratios.method_key,
    ratios.place,
    coalesce(if(ratios.comes_first, errors.margin_below, errors.margin_above), 0) as margin,
    ratios.estimate <= sqrt(margin ** 2 + (ratios.estimate - ratios.least_figure) ** 2) + 1e-12 as is_leading,
    row_number() over (
        partition by ratios.population_key, ratios.method_key order by ratios.estimate, ratios.place
    ) as share_rank
from ratios
left join {{ ref('proxdet', 'int_errors') }} as errors
    on
        ratios.population_key = errors.population_key and ratios.method_key = errors.method_key
        and errors.measure = if(comes_first, own_index || '/' || leading_index, leading_index || '/' || own_index)
