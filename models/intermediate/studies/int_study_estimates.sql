{{ config(materialized='ephemeral') }}

-- The estimates that a study's figures can stand beside: by its method, of its own inputs or of its round's microdata.
select estimates.*
from {{ ref('proxdet', 'int_estimates') }} as estimates
inner join {{ ref('proxdet', 'stg_surveys') }} as surveys on estimates.survey_id = surveys.survey_id
semi join {{ ref('proxdet', 'published_surveys') }} as studies
    on estimates.method = studies.method and surveys.recode = studies.recode
where estimates.area_level != 'district'
