with trials as (
    select
        estimates.* exclude (total_fecundity, tfr_predicted),
        trials.value as total_fecundity,
        estimates.product * trials.value as tfr_predicted,
        100 * (estimates.product * trials.value / estimates.tfr_observed - 1) as difference_pct
    from {{ ref('proxdet', 'int_estimates') }} as estimates
    cross join {{ ref('proxdet', 'constants') }} as trials
    where trials.name = 'trial_fecundity' and estimates.implied_fecundity > 0
),

scored as (
    select
        *,
        area_level = 'region' and dimension = 'total' and coalesce(reliability != 'suppress', true) as is_region,
        avg(abs(difference_pct)) filter (where is_region) over trial as regions_mean_absolute_difference_pct,
        avg(difference_pct) filter (where is_region) over trial as regions_mean_difference_pct
    from trials
    window trial as (partition by survey_id, method, total_fecundity)
)

select
    {{ proxdet.population_columns() }},
    method,
    total_fecundity,
    tfr_predicted,
    tfr_observed,
    difference_pct,
    abs(difference_pct) = min(abs(difference_pct)) over (partition by scored.population_key, scored.method_key)
        as is_best_fit,
    regions_mean_absolute_difference_pct,
    regions_mean_absolute_difference_pct
    = min(regions_mean_absolute_difference_pct) over (partition by survey_id, method) as is_best_fit_for_regions,
    reliability,
    notes.notes,
    regions_mean_difference_pct
from scored
{{ proxdet.join_notes('scored') }}
order by scored.population_key asc, scored.method_key asc, total_fecundity desc
