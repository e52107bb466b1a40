-- For each pair, the notes that its sides share, and then each side's own under its name. Every term has them all,
-- since its share of the difference rests on the other terms.
with notes as (
    select
        pairs.pair_key,
        pairs.kind like '%round' as is_change,
        if(pairs.kind = 'total', 'the total: ', 'the base: ') as base_name,
        own.briefs as own,
        base.briefs as base
    from {{ ref('proxdet', 'int_compared') }} as pairs
    inner join {{ ref('proxdet', 'int_notes') }} as own
        on pairs.population_key = own.population_key and pairs.method_key = own.method_key
    inner join {{ ref('proxdet', 'int_notes') }} as base
        on pairs.base_key = base.population_key and pairs.method_key = base.method_key and own.figure = base.figure
    where own.figure = 'all'
),

sorted as (
    select
        *,
        nullif(array_to_string([note for note in own if list_contains(base, note)], '; '), '') as shared,
        nullif(array_to_string([note for note in own if not list_contains(base, note)], ', '), '') as only_own,
        nullif(array_to_string([note for note in base if not list_contains(own, note)], ', '), '') as only_base
    from notes
)

select
    pair_key,
    nullif(if(
        is_change,
        concat_ws('; ', shared, 'earlier: ' || only_base, 'later: ' || only_own),
        concat_ws('; ', shared, only_own, base_name || only_base)
    ), '') as notes
from sorted
