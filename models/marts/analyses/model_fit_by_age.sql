with fits as (
    select
        areas.survey_id,
        areas.source,
        areas.method,
        ages.age_group,
        count(*) as regions,
        {{ proxdet.correlation('ages.asfr_predicted', 'ages.asfr_observed') }} ** 2 as asfr_r_squared,
        {{ proxdet.mean_difference_pct('ages.asfr_predicted', 'ages.asfr_observed') }} as asfr_mean_difference_pct,
        list_concat(
            {{ proxdet.area_flags('areas') }}, if(bool_or(ages.reliability != 'ok'), ['some_small_samples'], [])
        )
            as flags
    from {{ ref('proxdet', 'int_regions') }} as areas
    inner join {{ ref('proxdet', 'int_age_results') }} as ages using (population_key, method_key)
    where ages.variant = 'estimate' and ages.asfr_predicted is not null and ages.asfr_observed is not null
    group by areas.survey_id, areas.source, areas.method, ages.age_group
)

select
    * exclude (flags),
    {{ proxdet.flag_columns('fits.flags') }}
from fits
order by survey_id, source, method, age_group
