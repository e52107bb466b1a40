with shares as (
    select
        estimates.*,
        items.place,
        items.determinant,
        {{ proxdet.picked(proxdet.index_columns(), 'estimates.') }} as index_value,
        {{ proxdet.picked(proxdet.share_columns(), 'estimates.') }} as share_pct,
        share_pct - {{ proxdet.picked(proxdet.share_columns(), 'nations.') }} as points_from_nation,
        -- Shares are all of one product, so a gap in any of them rests on both abortion figures.
        {{ proxdet.abortion_is_measured('estimates', 'nations') }} as abortion_is_measured,
        (estimates.ca_basis = 'assumed') != (nations.ca_basis = 'assumed') as is_assumed_once
    from {{ ref('proxdet', 'int_estimates') }} as estimates
    cross join {{ proxdet.as_rows(proxdet.determinants(), 'determinant') }}
    left join {{ ref('proxdet', 'int_estimates') }} as nations
        on
            estimates.nation_key = nations.population_key and estimates.method_key = nations.method_key
            and estimates.area_level != 'national'
),

compared as (
    select
        shares.*,
        errors.standard_error as points_standard_error,
        (shares.determinant = 'abortion' and not shares.abortion_is_measured or shares.is_assumed_once)
        and shares.points_from_nation is not null as is_unmeasured,
        case when not is_unmeasured then abs(shares.points_from_nation) > errors.margin_above + 1e-9 end
            as differs_beyond_error,
        if(is_unmeasured, list_append(errors.flags, 'abortion_not_measured'), errors.flags) as flags
    from shares
    left join {{ ref('proxdet', 'int_errors') }} as errors
        on
            shares.population_key = errors.population_key and shares.nation_key = errors.base_key
            and shares.method_key = errors.method_key and 'share_' || shares.determinant = errors.measure
            and shares.points_from_nation is not null
)

select
    {{ proxdet.population_columns() }},
    method,
    determinant,
    index_value,
    1 - index_value as inhibiting_effect,
    share_pct,
    share_pct / 100 * (total_fecundity - tfr_predicted) as births_averted,
    points_from_nation,
    abs(points_from_nation) > {{ proxdet.constant('share_gap_points') }} as differs_from_nation,
    points_standard_error,
    differs_beyond_error,
    reliability,
    {{ proxdet.flag_columns('compared.flags', 'notes.notes') }},
    leaders.is_leading
from compared
left join {{ ref('proxdet', 'int_leaders') }} as leaders using (population_key, method_key, place)
{{ proxdet.join_notes('compared') }}
where index_value is not null
order by compared.population_key, compared.method_key, place
