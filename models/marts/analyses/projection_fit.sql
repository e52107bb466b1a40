-- Across the regions that both rounds have, but those too small to publish.
with fieldwork as (
    select survey_id, max(interview_date) as last_interview from {{ ref('proxdet', 'stg_women') }}
    group by survey_id
),

-- Where the year before has two surveys, a region counts once, by the one whose fieldwork ended later.
regions as (
    select projections.*
    from {{ ref('proxdet', 'projections') }} as projections
    left join fieldwork on projections.earlier_survey_id = fieldwork.survey_id
    where
        projections.area_level = 'region' and projections.dimension = 'total'
        and projections.reliability is distinct from 'suppress'
    qualify row_number() over (
        partition by projections.population_id, projections.method, projections.projection
        order by fieldwork.last_interview desc nulls last, projections.earlier_survey_id asc
    ) = 1
),

ages as (
    select
        ages.survey_id,
        ages.method,
        regions.projection,
        ages.asfr_observed,
        case regions.projection
            when 'all_indices' then ages.asfr_projected
            when 'marriage_and_contraception' then ages.asfr_projected_cm_cc
        end as asfr_projected
    from regions
    inner join {{ ref('proxdet', 'age_projections') }} as ages using (population_id, method, earlier_survey_id)
),

age_fits as (
    select
        survey_id,
        method,
        projection,
        {{ proxdet.correlation('asfr_projected', 'asfr_observed') }} ** 2 as asfr_r_squared,
        {{ proxdet.mean_difference_pct('asfr_projected', 'asfr_observed') }} as asfr_mean_difference_pct
    from ages
    group by all
),

fits as (
    select
        survey_id,
        source,
        method,
        projection,
        string_agg(distinct earlier_survey_id, ', ' order by earlier_survey_id) as earlier_survey_id,
        count(*) as regions,
        {{ proxdet.correlation('tfr_projected', 'tfr_observed') }} ** 2 as tfr_r_squared,
        {{ proxdet.mean_difference_pct('tfr_projected', 'tfr_observed') }} as tfr_mean_difference_pct,
        list_concat(flatten(list(string_split(row_flags, ' '))), {{ proxdet.flags_where({
            'simulated': "source = 'simulated'",
            'too_few_areas': 'count(*) < 3',
            'some_small_samples': "bool_or(reliability = 'caution')",
        }) }}) as flags
    from regions
    group by survey_id, source, method, projection
),

flagged as (
    select
        fits.* replace (if(asfr_r_squared is null, flags, list_append(flags, 'age_curve_fit')) as flags),
        -- With fewer than three regions, the ages alone would make a fit.
        if(regions >= 3, age_fits.asfr_r_squared, null) as asfr_r_squared,
        age_fits.asfr_mean_difference_pct
    from fits
    left join age_fits using (survey_id, method, projection)
)

select
    * exclude (flags),
    {{ proxdet.flag_columns('flagged.flags') }}
from flagged
order by survey_id, method, projection
