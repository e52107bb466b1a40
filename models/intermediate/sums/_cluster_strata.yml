models:
  - name: int_cluster_strata
    description: One row for each cluster of the surveys whose errors are stratified. Its key is cluster_key.
    columns:
      - name: stratum_key
        description: Its stratum, once those of a single cluster have joined a neighbour. No two surveys share one.
      - name: stratum_clusters
        description: The clusters of that stratum in the whole survey, which the jackknife calls k.
      - name: first_cluster
        description: The lowest cluster_key of the stratum. Its clusters have keys that follow one another.
      - name: last_cluster
        description: The highest.
