{% set names = proxdet.indicators() %}
{% set sums = [] %}
{% for name in names %}{% do sums.extend([name ~ '_who', name ~ '_among']) %}{% endfor %}

-- Each indicator of each population, and its standard error by the jackknife.
with by_cluster as materialized (
    select
        slices.population_key,
        {%- for name in names %}
            sum({{ name }}_who) as {{ name }}_who,
            sum({{ name }}_among) as {{ name }}_among,
            sum({{ name }}_women)::integer as {{ name }}_women,
        {%- endfor %}
        sums.cluster_key
    from {{ ref('proxdet', 'int_indicator_sums') }} as sums
    inner join {{ ref('proxdet', 'int_slices') }} as slices on sums.slice_key = slices.slice_key
    group by all
),

totals as (
    select
        {%- for name in names %}
            sum({{ name }}_who) as {{ name }}_all,
            sum({{ name }}_among) as {{ name }}_of,
            sum({{ name }}_women) as {{ name }}_count,
            count_if({{ name }}_women > 0) as {{ name }}_clusters,
        {%- endfor %}
        population_key
    from by_cluster
    group by all
),

replicates as (
    {{ proxdet.replicate_changes('by_cluster', sums) }}
),

jackknifed as (
    select
        population_key,
        bool_or(is_stratified) as is_stratified,
        [
            {%- for measure in names.keys() | list + ['sterility_index'] %}
                {%- set name = 'childless' if measure == 'sterility_index' else measure %}
                {%- set whole = name ~ '_all / nullif(' ~ name ~ '_of, 0)' %}
                {%- set without = '(%s_all + %s_who) / (%s_of + %s_among)' | format(name, name, name, name) %}
                {%- set whole = proxdet.sterility_index(whole) if name != measure else whole %}
                {%- set without = proxdet.sterility_index(without) if name != measure else without %}
                struct_pack(
                    measure := '{{ measure }}',
                    place := {{ loop.index }},
                    estimate := any_value({{ whole }}),
                    squares := sum(coefficient * ({{ without }} - {{ whole }}) ** 2),
                    women_unweighted := any_value({{ name }}_count),
                    share_of_married := any_value({{ name }}_of / nullif(married_all, 0)),
                    clusters_asked := any_value({{ name }}_clusters)
                ){{ ',' if not loop.last }}
            {%- endfor %}
        ] as measures
    from replicates
    inner join totals using (population_key)
    group by population_key
),

measures as (
    select population_key, is_stratified, unnest(measures, recursive := true) from jackknifed
)

select
    measures.* exclude (squares, is_stratified),
    case
        when settings.errors and measures.clusters_asked > 1
            then sqrt(if(measures.is_stratified, 1, (sums.clusters - 1) / sums.clusters) * measures.squares)
    end as standard_error
from measures
inner join {{ ref('proxdet', 'int_population_sums') }} as sums on measures.population_key = sums.population_key
cross join {{ ref('proxdet', 'stg_settings') }} as settings
where measures.women_unweighted > 0
