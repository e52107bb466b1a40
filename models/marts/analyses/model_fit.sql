with areas as (
    select * from {{ ref('proxdet', 'int_regions') }}
),

fits as (
    select
        survey_id,
        source,
        method_key,
        count(*) as regions,
        {{ proxdet.correlation('tfr_predicted', 'tfr_observed') }} ** 2 as tfr_r_squared,
        {{ proxdet.mean_difference_pct('tfr_predicted', 'tfr_observed') }} as tfr_mean_difference_pct,
        {%- for index in proxdet.index_columns() %}
            {{ proxdet.correlation(index, 'tfr_observed') }} as {{ index }}_correlation,
        {%- endfor %}
        count(abortion_origin) = count(*) and count(distinct abortion_origin) = 1
        and count(distinct abortion_figure) != 1 as abortion_is_measured,
        {{ proxdet.area_flags('areas') }} as area_flags
    from areas
    group by survey_id, source, method_key
),

age_fits as (
    select
        areas.survey_id,
        areas.source,
        method_key,
        {{ proxdet.correlation('ages.asfr_predicted', 'ages.asfr_observed') }} ** 2 as asfr_r_squared,
        {{ proxdet.mean_difference_pct('ages.asfr_predicted', 'ages.asfr_observed') }} as asfr_mean_difference_pct
    from areas
    inner join {{ ref('proxdet', 'int_age_results') }} as ages using (population_key, method_key)
    where ages.variant = 'estimate'
    group by areas.survey_id, areas.source, method_key
),

runs as (
    select survey_id, source, method, method_key from {{ ref('proxdet', 'int_estimates') }}
    union
    select survey_id, source, method, method_key from areas
),

flagged as (
    select
        runs.*,
        if(runs.survey_id is null, 'surveys', 'regions') as across,
        coalesce(fits.regions, 0) as regions,
        fits.* exclude (survey_id, source, method_key, regions, abortion_is_measured, area_flags),
        age_fits.asfr_r_squared,
        age_fits.asfr_mean_difference_pct,
        list_concat(fits.area_flags, {{ proxdet.flags_where({
            'too_few_areas': 'coalesce(fits.regions, 0) < 3',
            'correlation_not_measured': 'fits.ca_correlation is not null and not fits.abortion_is_measured',
            'age_curve_fit': 'age_fits.asfr_r_squared is not null',
        }) }}) as flags
    from runs
    left join fits
        on
            runs.survey_id is not distinct from fits.survey_id
            and runs.source = fits.source and runs.method_key = fits.method_key
    left join age_fits
        on
            runs.survey_id is not distinct from age_fits.survey_id
            and runs.source = age_fits.source and runs.method_key = age_fits.method_key
)

select
    * exclude (method_key, flags),
    {{ proxdet.flag_columns('flagged.flags') }}
from flagged
order by survey_id, source, method_key
