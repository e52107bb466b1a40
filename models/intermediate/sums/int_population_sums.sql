-- Each population's sums over all its clusters.
{% set exposed = proxdet.exposed_sums() %}
with ages as (
    {{ proxdet.population_sums(ref('int_age_sums'), proxdet.age_sums()) }}
),

unions as (
    {{ proxdet.population_sums(ref('int_exposed_sums'), exposed, "exposure = 'union'") }}
),

sexual as (
    {{ proxdet.population_sums(ref('int_exposed_sums'), exposed, "exposure = 'sexual'") }}
),

deliveries as (
    {{ proxdet.population_sums(ref('int_delivery_sums'), proxdet.delivery_sums()) }}
),

clusters as (
    select parts.population_key, count(distinct sums.cluster_key) as clusters
    from (select distinct cluster_key, part_key from {{ ref('int_age_sums') }}) as sums
    inner join {{ ref('int_parts') }} as parts on sums.part_key = parts.part_key
    group by all
)

select
    population_key,
    ages.cells as age_sums,
    unions.cells as union_sums,
    sexual.cells as sexual_sums,
    deliveries.cells as delivery_sums,
    clusters.clusters,
    surveys.has_exact_ages,
    surveys.reports_abortions
from ages
inner join clusters using (population_key)
left join unions using (population_key)
left join sexual using (population_key)
left join deliveries using (population_key)
inner join {{ ref('int_populations') }} using (population_key)
inner join {{ ref('stg_surveys') }} as surveys using (survey_id)
