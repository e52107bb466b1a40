{{ config(materialized='ephemeral') }}

-- The method mix, the trials of total fecundity, the fit across states, and the constants of effectiveness.
with estimates as (
    select * from {{ ref('proxdet', 'int_study_estimates') }}
),

nations as (
    select * from estimates
    where area_level = 'national' and dimension = 'total'
)

select
    mix.population_id,
    estimates.method,
    case
        when mix.contraceptive like '%sterilization' then 'use_sterilization'
        when mix.contraceptive in ('pill', 'iud') then 'use_' || mix.contraceptive
        else 'use_other'
    end as measure,
    sum(mix.prevalence) as figure
from {{ ref('proxdet', 'method_mix') }} as mix
inner join estimates on mix.population_id = estimates.population_id
where mix.dimension = 'total'
group by all
union all
select
    estimates.population_id,
    estimates.method,
    'tfr_at_tf_' || replace(printf('%g', trials.value), '.', '_'),
    estimates.product * trials.value
from estimates
cross join {{ ref('proxdet', 'study_constants') }} as trials
where trials.name = 'trial_fecundity' and estimates.implied_fecundity > 0
union all
select nations.population_id, nations.method, 'tfr_r_squared', fit.tfr_r_squared
from nations
inner join {{ ref('proxdet', 'model_fit') }} as fit on nations.survey_id = fit.survey_id and nations.method = fit.method
union all
select
    nations.population_id,
    nations.method,
    'tfr_r_squared_without_' || lower(zones.group_name),
    zones.tfr_r_squared_without_group
from nations
inner join {{ ref('proxdet', 'region_groups') }} as zones
    on nations.survey_id = zones.survey_id and nations.method = zones.method
union all
select nations.population_id, nations.method, 'effectiveness_' || known.contraceptive, known.effectiveness
from nations
inner join {{ ref('proxdet', 'stg_effectiveness') }} as known
    on nations.table_position = known.table_position and known.age_position = 0
