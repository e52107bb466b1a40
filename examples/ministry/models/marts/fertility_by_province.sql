select
    '{{ var("country") }}' as country,
    area as province,
    year,
    tfr_observed,
    cc,
    rank() over (order by tfr_observed desc nulls last) as tfr_rank,
    notes
from {{ ref('proxdet', 'headline') }}
where area_level = 'region' and dimension = 'total'
