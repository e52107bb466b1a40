with regions as (
    select * from {{ ref('int_regions') }}
),

fits as (
    select
        survey_id,
        method,
        count(*) as regions,
        {{ proxdet.correlation('tfr_predicted', 'tfr_observed') }} ** 2 as tfr_r_squared,
        {{ proxdet.mean_difference_pct('tfr_predicted', 'tfr_observed') }} as tfr_mean_difference_pct,
        {%- for index in proxdet.determinants().values() %}
            {{ proxdet.correlation(index, 'tfr_observed') }} as {{ index }}_correlation,
        {%- endfor %}
        {{ proxdet.region_notes('regions') }} as notes
    from regions
    group by survey_id, method
),

age_fits as (
    select
        regions.survey_id,
        regions.method,
        {{ proxdet.correlation('ages.asfr_predicted', 'ages.asfr_observed') }} ** 2 as asfr_r_squared,
        {{ proxdet.mean_difference_pct('ages.asfr_predicted', 'ages.asfr_observed') }} as asfr_mean_difference_pct
    from regions
    inner join {{ ref('age_indices') }} as ages
        on regions.population_id = ages.population_id and regions.method = ages.method
    group by regions.survey_id, regions.method
),

runs as (
    select distinct survey_id, source, method, method_key from {{ ref('int_estimates') }}
)

select
    runs.survey_id,
    runs.source,
    runs.method,
    coalesce(fits.regions, 0) as regions,
    fits.tfr_r_squared,
    fits.tfr_mean_difference_pct,
    age_fits.asfr_r_squared,
    age_fits.asfr_mean_difference_pct,
    fits.cm_correlation,
    fits.cc_correlation,
    fits.ca_correlation,
    fits.ci_correlation,
    nullif(concat_ws(
        '; ', case when coalesce(fits.regions, 0) < 3 then 'fewer than three regions with results' end, fits.notes
    ), '') as notes
from runs
left join fits on runs.survey_id = fits.survey_id and runs.method = fits.method
left join age_fits on runs.survey_id = age_fits.survey_id and runs.method = age_fits.method
order by runs.survey_id, runs.method_key
