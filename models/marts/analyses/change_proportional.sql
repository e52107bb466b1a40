with changes as (
    select
        pairs.*,
        items.place,
        items.determinant,
        pairs.tfr_observed / pairs.base_tfr_observed - 1 as tfr_change,
        {{ proxdet.picked(proxdet.index_columns(), 'pairs.') }}
        / {{ proxdet.picked(proxdet.index_columns(), 'pairs.base_') }} - 1 as proportional_change,
        list_concat(
            pairs.pair_flags,
            {{ proxdet.unmeasured_flags('items.determinant') }}
        ) as flags
    from {{ ref('proxdet', 'int_round_pairs') }} as pairs
    cross join {{ proxdet.as_rows(proxdet.determinants(), 'determinant') }}
),

summed as (
    select
        *,
        sum(proportional_change) over (partition by pair_key)
            as sum_of_changes
    from changes
)

select
    {{ proxdet.population_columns() }},
    method,
    earlier_survey_id,
    determinant,
    proportional_change,
    -- A sum that is only what rounding left has no shares.
    if(abs(sum_of_changes) < 1e-12, null, 100 * proportional_change / sum_of_changes) as share_of_sum_pct,
    sum_of_changes,
    tfr_change,
    tfr_change - sum_of_changes as interaction,
    borders_changed,
    reliability,
    {{ proxdet.flag_columns('summed.flags', 'notes.notes', 'detail') }}
from summed
left join {{ ref('proxdet', 'int_pair_notes') }} as notes on summed.pair_key = notes.pair_key
order by summed.pair_key, place
