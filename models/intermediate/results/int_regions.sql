-- The areas that comparisons across areas rest on: whole ones, with all four indices and enough women. Regions are
-- compared within their survey. Nations are compared across the build, where it has three, but simulated ones apart.
select
    * replace (
        if(area_level = 'region', survey_id, null) as survey_id,
        if(min(source) over compared = max(source) over compared, source, 'mixed') as source
    )
from {{ ref('proxdet', 'int_estimates') }}
where
    area_level != 'district'
    and dimension = 'total'
    and implied_fecundity > 0
    and reliability is distinct from 'suppress'
window compared as (partition by method_key, if(area_level = 'region', survey_id, null), source = 'simulated')
qualify area_level = 'region' or count(*) over compared >= 3
