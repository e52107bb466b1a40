select population_id, method
from {{ ref('indices') }}
where
    (abortion_source = 'none' and ca is not null and coalesce(notes, '') not like '%assumed%')
    or (cm * cc * ca * ci is null and coalesce(notes, '') not like '%no C_:%')
