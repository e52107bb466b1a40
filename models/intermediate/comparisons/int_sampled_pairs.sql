-- The pairs whose difference gets an error: those of which both sides have women.
with sampled as (
    select population_key, survey_id from {{ ref('proxdet', 'int_populations') }}
    where source in ('microdata', 'simulated')
)

select
    pairs.population_key,
    pairs.base_key,
    own.survey_id = base.survey_id as in_one_survey,
    bool_or(pairs.kind = 'total') as is_nested
from {{ ref('proxdet', 'int_pairs') }} as pairs
inner join sampled as own on pairs.population_key = own.population_key
inner join sampled as base on pairs.base_key = base.population_key
group by all
order by pairs.base_key, pairs.population_key
