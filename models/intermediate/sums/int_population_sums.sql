-- Each population's sums over all its clusters.
{% set exposed = proxdet.exposed_sums() %}
with ages as (
    {{ proxdet.population_sums(ref('proxdet', 'int_age_sums'), proxdet.age_sums()) }}
),

unions as (
    {{ proxdet.population_sums(ref('proxdet', 'int_exposed_sums'), exposed, "kind = 'union'") }}
),

outside as (
    {{ proxdet.population_sums(ref('proxdet', 'int_exposed_sums'), exposed, "kind = 'outside'") }}
),

deliveries as (
    {{ proxdet.population_sums(ref('proxdet', 'int_delivery_sums'), proxdet.delivery_sums()) }}
),

clusters as (
    select slices.population_key, count(distinct sums.cluster_key) as clusters
    from (select distinct cluster_key, slice_key from {{ ref('proxdet', 'int_age_sums') }}) as sums
    inner join {{ ref('proxdet', 'int_slices') }} as slices on sums.slice_key = slices.slice_key
    group by all
),

-- The age groups of which the whole survey has a woman.
surveyed as (
    select
        populations.survey_id,
        [list_contains([cell.place for cell in ages.cells if cell.women > 0], age) for age in range(1, 8)]
            as surveyed_ages
    from ages
    inner join {{ ref('proxdet', 'int_populations') }} as populations
        on ages.population_key = populations.population_key
    where populations.area_level = 'national' and populations.dimension = 'total'
)

select
    population_key,
    ages.cells as age_sums,
    unions.cells as union_sums,
    outside.cells as outside_sums,
    deliveries.cells as delivery_sums,
    clusters.clusters,
    surveys.has_exact_ages,
    surveys.reports_abortions,
    surveys.has_amenorrhea,
    surveys.has_abstinence,
    {%- for state in ['amenorrhea', 'abstinence', 'breastfeeding'] %}
        contains(surveys.skipped_months::varchar, '{{ state }}') as skips_{{ state }},
    {%- endfor %}
    surveyed.surveyed_ages
from ages
inner join clusters using (population_key)
left join unions using (population_key)
left join outside using (population_key)
left join deliveries using (population_key)
inner join {{ ref('proxdet', 'int_populations') }} using (population_key)
inner join {{ ref('proxdet', 'stg_surveys') }} as surveys using (survey_id)
inner join surveyed using (survey_id)
