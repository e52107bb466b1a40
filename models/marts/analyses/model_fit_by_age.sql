select
    regions.survey_id,
    regions.source,
    regions.method,
    ages.age_group,
    count(*) as regions,
    {{ proxdet.correlation('ages.asfr_predicted', 'ages.asfr_observed') }} ** 2 as asfr_r_squared,
    {{ proxdet.mean_difference_pct('ages.asfr_predicted', 'ages.asfr_observed') }} as asfr_mean_difference_pct,
    {{ proxdet.region_notes('regions') }} as notes
from {{ ref('int_regions') }} as regions
inner join {{ ref('age_indices') }} as ages
    on regions.population_id = ages.population_id and regions.method = ages.method
where ages.asfr_predicted is not null and ages.asfr_observed is not null
group by regions.survey_id, regions.source, regions.method, ages.age_group
order by regions.survey_id, regions.method, ages.age_group
