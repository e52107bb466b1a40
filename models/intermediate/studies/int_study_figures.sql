-- Our results under the names that published_figures gives to what the studies print.
with all_ages as (
    select population_id, method, key as measure, value as figure from {{ ref('proxdet', 'int_study_indices') }}
    union all
    select * from {{ ref('proxdet', 'int_study_analyses') }}
    union all
    select * from {{ ref('proxdet', 'int_study_changes') }}
),

by_age as (
    select
        ages.population_id,
        ages.method,
        ages.age_group,
        unnest(map_entries(map {
            {%- for determinant in proxdet.determinants() %}
                'share_{{ determinant }}_pct': ages.share_{{ determinant }}_pct,
            {%- endfor %}
            'asfr_per_1000': 1000 * ages.asfr_observed,
            'women_unweighted': inputs.women_unweighted
        }), recursive := true)
    from {{ ref('proxdet', 'age_indices') }} as ages
    inner join {{ ref('proxdet', 'age_inputs') }} as inputs
        on ages.population_id = inputs.population_id and ages.age_group = inputs.age_group
    where ages.area_level = 'national'
)

select population_id, method, 'all' as age_group, measure, any_value(figure) as figure
from all_ages
group by all
union all
select population_id, method, age_group, key as measure, value as figure
from by_age
