with rates as (
    select
        population_id,
        5 * sum(births / nullif(woman_years, 0)) as tfr
    from {{ ref('proxdet', 'age_inputs') }}
    group by population_id
)

select indices.population_id, indices.method
from {{ ref('proxdet', 'indices') }} as indices
inner join rates on indices.population_id = rates.population_id
where abs(indices.tfr_observed - rates.tfr) > 1e-9
