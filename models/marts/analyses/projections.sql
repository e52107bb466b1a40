with projected as (
    select
        *,
        unnest([
            { 'place': 1, 'projection': 'all_indices', 'indices': cm * cc * ca * ci },
            { 'place': 2, 'projection': 'marriage_and_contraception', 'indices': cm * cc * earlier_ca * earlier_ci },
            { 'place': 3, 'projection': 'contraception_held', 'indices': cm * earlier_cc * ca * ci }
        ], recursive := true)
    from {{ ref('int_round_pairs') }}
)

select
    {{ proxdet.population_columns() }},
    method,
    earlier_survey_id,
    projection,
    earlier_implied_fecundity,
    indices * earlier_implied_fecundity as tfr_projected,
    tfr_observed,
    100 * (indices * earlier_implied_fecundity / tfr_observed - 1) as difference_pct,
    borders_changed,
    reliability,
    notes
from projected
order by population_key, earlier_population_key, method_key, place
