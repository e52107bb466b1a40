{{ config(materialized='ephemeral') }}

with changes as (
    select population_id, method, earlier_survey_id, 'tfr_projected' as measure, tfr_projected as figure
    from {{ ref('proxdet', 'projections') }}
    where projection = 'all_indices'
    union all
    select distinct
        population_id,
        method,
        earlier_survey_id,
        unnest(['change_' || determinant, 'change_share_' || determinant || '_pct', 'change_sum', 'change_tfr']),
        unnest([proportional_change, share_of_sum_pct, sum_of_changes, tfr_change])
    from {{ ref('proxdet', 'change_proportional') }}
    union all
    select population_id, method, earlier_survey_id, 'share_of_decline_' || factor || '_pct', share_of_direction_pct
    from {{ ref('proxdet', 'change_exact') }}
    where direction = 'lowered'
),

-- A change stands beside a study's only if it runs from the round that the study's does.
study_changes as (
    select method, recode, lag(recode) over (partition by method order by year) as earlier_recode
    from {{ ref('proxdet', 'published_surveys') }}
),

same_rounds as (
    select pairs.population_id, pairs.method, pairs.earlier_survey_id
    from {{ ref('proxdet', 'int_round_pairs') }} as pairs
    inner join {{ ref('proxdet', 'stg_surveys') }} as later on pairs.survey_id = later.survey_id
    inner join {{ ref('proxdet', 'stg_surveys') }} as earlier on pairs.earlier_survey_id = earlier.survey_id
    inner join study_changes
        on
            pairs.method = study_changes.method
            and later.recode = study_changes.recode and earlier.recode = study_changes.earlier_recode
)

select population_id, method, measure, figure
from changes
inner join same_rounds using (population_id, method, earlier_survey_id)
