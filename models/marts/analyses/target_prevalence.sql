-- A classic Cc gives the prevalence by a formula. For a revised one, the scenario `prevalence` is solved for it.
with estimates as (
    select estimates.*, settings.target_tfr
    from {{ ref('proxdet', 'int_estimates') }} as estimates
    cross join {{ ref('proxdet', 'stg_settings') }} as settings
    where estimates.tfr_observed > 0 and estimates.cc is not null
),

classic as (
    select
        population_key,
        method_key,
        coalesce(exposed_prevalence, prevalence) as contraceptive_prevalence,
        effectiveness,
        {{ proxdet.prevalence_needed('estimates', 'target_tfr') }} as prevalence_needed,
        exposure
    from estimates
    where not is_revised
),

-- Rows of one method lie together, since the model takes each such run in one step.
inputs as materialized (
    select inputs.*, estimates.target_tfr, estimates.prevalence as contraceptive_prevalence
    from {{ ref('proxdet', 'int_inputs') }} as inputs
    inner join estimates
        on inputs.population_key = estimates.population_key and inputs.method_key = estimates.method_key
    where estimates.is_revised
    order by inputs.method_key, inputs.method.pooled
),

needed as materialized (
    select
        * exclude (exposure),
        {{ proxdet.flags_where({
            'target_out_of_reach': 'prevalence_needed > 1', 'target_already_met': 'prevalence_needed < 0',
            'target_of_exposed': "exposure = 'sexual'",
        }) }} as flags
    from classic
    where prevalence_needed is not null
    union all by name
    select population_key, method_key, contraceptive_prevalence, unnest(reach_targets(method, inputs, target_tfr))
    from inputs
)

select
    {{ proxdet.population_columns('estimates') }},
    estimates.method,
    estimates.target_tfr,
    estimates.tfr_observed,
    needed.contraceptive_prevalence,
    needed.effectiveness,
    needed.prevalence_needed,
    case
        when not list_contains(needed.flags, 'target_lacks_input')
            then list_contains(needed.flags, 'target_out_of_reach')
    end as is_out_of_reach,
    estimates.reliability,
    {{ proxdet.flag_columns('needed.flags', 'notes.notes') }},
    needed.tfr_at_full_use
from needed
inner join estimates using (population_key, method_key)
{{ proxdet.join_notes('estimates') }}
order by estimates.population_key, estimates.method_key
