{% set margin = proxdet.constant('interval_z') ~ ' / sqrt(regions - 3)' %}
with fits as (
    select
        areas.survey_id,
        areas.source,
        areas.method,
        areas.method_key,
        indicators.measure,
        count(*) as regions,
        {{ proxdet.correlation('indicators.estimate', 'areas.implied_fecundity') }} as correlation,
        list_concat({{ proxdet.area_flags('areas') }}, {{ proxdet.flags_where({
            'too_few_areas': 'count(*) < 3', 'association': 'true',
        }) }}) as flags
    from {{ ref('proxdet', 'int_regions') }} as areas
    inner join {{ ref('proxdet', 'indicators') }} as indicators on areas.population_id = indicators.population_id
    where
        areas.area_level = 'region' and indicators.reliability != 'suppress'
        -- A residual Ca holds implied fecundity at the method's own total.
        and areas.abortion_source != 'residual'
        and indicators.measure not in ('married', 'contraceptive_prevalence', 'all_women_prevalence', 'unmet_need')
    group by areas.survey_id, areas.source, areas.method, areas.method_key, indicators.measure
)

-- The interval is Fisher's.
select
    * exclude (method_key, flags),
    case when regions > 3 and abs(correlation) < 1 then tanh(atanh(correlation) - {{ margin }}) end as lower,
    case when regions > 3 and abs(correlation) < 1 then tanh(atanh(correlation) + {{ margin }}) end as upper,
    {{ proxdet.flag_columns('fits.flags') }}
from fits
order by survey_id, method_key, measure
