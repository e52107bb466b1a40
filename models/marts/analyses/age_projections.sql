with pairs as (
    select * from {{ ref('int_round_pairs') }}
),

ages as (
    select
        ages.*,
        populations.population_key,
        ages.cm * ages.cc * ages.ca * ages.ci as product
    from {{ ref('age_indices') }} as ages
    inner join {{ ref('int_populations') }} as populations on ages.population_id = populations.population_id
),

projected as (
    select
        pairs.*,
        later.age_group,
        later.asfr_observed,
        earlier.asfr_observed / nullif(earlier.product, 0) as earlier_fecundity_rate,
        later.product * earlier_fecundity_rate as asfr_projected
    from pairs
    inner join ages as later on pairs.population_key = later.population_key and pairs.method = later.method
    inner join ages as earlier
        on
            pairs.earlier_population_key = earlier.population_key
            and pairs.method = earlier.method
            and later.age_group = earlier.age_group
    where later.product is not null and earlier.product is not null
)

select
    {{ proxdet.population_columns() }},
    method,
    earlier_survey_id,
    age_group,
    earlier_fecundity_rate,
    asfr_projected,
    asfr_observed,
    borders_changed,
    reliability,
    nullif(concat_ws(
        '; ', case when asfr_projected is null then 'no projection: an earlier index of this age group is 0' end, notes
    ), '') as notes
from projected
order by population_key, earlier_population_key, method_key, age_group
