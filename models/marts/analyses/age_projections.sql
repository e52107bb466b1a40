with ages as (
    select * from {{ ref('proxdet', 'int_age_results') }}
    where variant = 'estimate' and product is not null
),

projected as (
    select
        pairs.* replace (
            {{ proxdet.worse_reliability('earlier.reliability', 'later.reliability') }} as reliability
        ),
        later.age_group,
        later.asfr_observed,
        earlier.asfr_observed
        / nullif(earlier.cm * earlier.cc * earlier.ci * if(pairs.drops_abortion, 1, earlier.ca), 0)
            as earlier_fecundity_rate,
        later.cm * later.cc * later.ci * if(pairs.drops_abortion, 1, later.ca) * earlier_fecundity_rate
            as asfr_projected,
        earlier.asfr_observed * later.cm * later.cc / nullif(earlier.cm * earlier.cc, 0) as asfr_projected_cm_cc,
        flatten([pairs.pair_flags, earlier.flags, later.flags, {{ proxdet.flags_where({
            'no_projection': 'asfr_projected is null', 'infecundability_not_measured': 'not pairs.ci_is_comparable',
            'exposure_not_measured': 'not pairs.cm_is_comparable', 'cc_questions_differ': 'not pairs.cc_is_comparable',
            'abortion_left_out': 'pairs.drops_abortion',
        }) }}]) as flags
    from {{ ref('proxdet', 'int_round_pairs') }} as pairs
    inner join ages as later on pairs.population_key = later.population_key and pairs.method_key = later.method_key
    inner join ages as earlier
        on
            pairs.base_key = earlier.population_key
            and pairs.method_key = earlier.method_key
            and later.age_group = earlier.age_group
)

select
    {{ proxdet.population_columns() }},
    method,
    earlier_survey_id,
    age_group,
    earlier_fecundity_rate,
    asfr_projected,
    asfr_observed,
    borders_changed,
    reliability,
    {{ proxdet.flag_columns('projected.flags', 'notes.notes', 'detail') }},
    asfr_projected_cm_cc
from projected
left join {{ ref('proxdet', 'int_pair_notes') }} as notes on projected.pair_key = notes.pair_key
order by projected.pair_key, age_group
