select
    {{ proxdet.population_columns('estimates') }},
    estimates.method,
    items.determinant,
    {{ proxdet.picked(proxdet.share_columns(), 'estimates.') }} as share_pct,
    leaders.share_rank,
    case
        when items.determinant != 'abortion'
            then 100 * share_pct / nullif(share_marriage + share_contraception + share_infecundability, 0)
    end as share_without_abortion_pct,
    estimates.reliability,
    notes.notes
from {{ ref('proxdet', 'int_leaders') }} as leaders
inner join {{ ref('proxdet', 'int_estimates') }} as estimates using (population_key, method_key)
inner join {{ proxdet.as_rows(proxdet.determinants(), 'determinant') }} on leaders.place = items.place
{{ proxdet.join_notes('estimates') }}
order by estimates.population_key, estimates.method_key, leaders.place
