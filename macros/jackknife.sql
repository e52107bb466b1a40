{# The jackknife's replicates of `by_cluster`, which has a row of `sums` for each population and cluster.
   Each row has what a replicate adds to the population's sums, and the coefficient of its squared deviation. Without
   strata that is the same for all of a population's replicates, and is left to the caller.
   udfs/proxdet/model/variance/jackknife.py states the estimator. #}
{% macro replicate_changes(by_cluster, sums) -%}
    with stratified as (
        select * from {{ by_cluster }}
        inner join {{ ref('proxdet', 'int_cluster_strata') }} using (cluster_key)
    ),

    by_stratum as (
        select
            population_key,
            stratum_key,
            stratum_clusters as k,
            k - count(*) as empty_clusters
            {%- for name in sums %},
            sum({{ name }}) as {{ name }}
            {%- endfor %}
        from stratified
        group by population_key, stratum_key, stratum_clusters
    )

    -- Without strata, the cluster is left out.
    select
        population_key,
        false as is_stratified,
        1::double as coefficient
        {%- for name in sums %},
        -{{ name }} as {{ name }}
        {%- endfor %}
    from {{ by_cluster }}
    anti join {{ ref('proxdet', 'int_cluster_strata') }} using (cluster_key)

    union all

    -- With them, the rest of its stratum is also weighted up by k / (k - 1).
    select
        population_key,
        true as is_stratified,
        (k - 1) / k as coefficient
        {%- for name in sums %},
        (by_stratum.{{ name }} - stratified.{{ name }}) * k / (k - 1) - by_stratum.{{ name }} as {{ name }}
        {%- endfor %}
    from stratified
    inner join by_stratum using (population_key, stratum_key)

    union all

    -- The stratum's clusters that hold none of the population share one replicate, which counts once for each.
    select
        population_key,
        true as is_stratified,
        empty_clusters * (k - 1) / k as coefficient
        {%- for name in sums %},
        {{ name }} / (k - 1) as {{ name }}
        {%- endfor %}
    from by_stratum
    where empty_clusters > 0
{%- endmacro %}
