-- The populations that get sampling errors, with their sums and what stays fixed across their replicates.
with support as (
    select distinct on (population_key) population_key, longest_support from {{ ref('proxdet', 'int_inputs') }}
)

select
    sums.*,
    case
        when populations.dimension != 'total' then 2
        when populations.area_level = 'district' then 1
        else 0
    end as kind,
    populations.area_key,
    populations.nation_key,
    populations.mothers,
    surveys.strata is not null as is_stratified,
    rates.abortion_rate,
    rates.abortion_pattern,
    rates.rate_follows_need,
    support.longest_support
from {{ ref('proxdet', 'int_population_sums') }} as sums
inner join {{ ref('proxdet', 'int_population_inputs') }} as populations using (population_key)
inner join {{ ref('proxdet', 'int_abortion_rates') }} as rates using (population_key)
inner join support using (population_key)
inner join {{ ref('proxdet', 'stg_surveys') }} as surveys on populations.survey_id = surveys.survey_id
cross join {{ ref('proxdet', 'stg_settings') }} as settings
where settings.errors
