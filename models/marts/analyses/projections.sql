with projected as (
    select
        *,
        unnest([1, 2, 3]) as place,
        unnest(['all_indices', 'marriage_and_contraception', 'contraception_held']) as projection,
        base_implied_fecundity
        * unnest([product, base_product * (cm / base_cm) * (cc / base_cc), product * base_cc / cc])
            as tfr_projected,
        list_concat(pair_flags, {{ proxdet.flags_where({
            'infecundability_not_measured': 'not ci_is_comparable and place != 2',
            'exposure_not_measured': 'not cm_is_comparable',
            'cc_questions_differ': 'not cc_is_comparable and place != 3',
            'abortion_left_out': 'drops_abortion and place != 2',
        }) }}) as flags
    from {{ ref('proxdet', 'int_round_pairs') }}
)

select
    {{ proxdet.population_columns() }},
    method,
    earlier_survey_id,
    projection,
    base_implied_fecundity as earlier_implied_fecundity,
    tfr_projected,
    tfr_observed,
    100 * (tfr_projected / tfr_observed - 1) as difference_pct,
    borders_changed,
    reliability,
    {{ proxdet.flag_columns('projected.flags', 'notes.notes', 'detail') }}
from projected
left join {{ ref('proxdet', 'int_pair_notes') }} as notes on projected.pair_key = notes.pair_key
order by projected.pair_key, place
