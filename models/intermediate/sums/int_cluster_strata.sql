with clusters as (
    select distinct cluster_key, stratum_key from {{ ref('proxdet', 'int_women') }}
    where stratum_key is not null
)

select
    cluster_key,
    stratum_key,
    count(*) over stratum as stratum_clusters,
    min(cluster_key) over stratum as first_cluster,
    max(cluster_key) over stratum as last_cluster
from clusters
window stratum as (partition by stratum_key)
-- Only a survey of one cluster has a smaller stratum, and it has no errors.
qualify stratum_clusters > 1
