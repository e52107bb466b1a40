with estimates as (
    select
        estimates.*,
        settings.target_tfr,
        {{ proxdet.prevalence_needed('estimates', 'settings.target_tfr') }} as prevalence_needed
    from {{ ref('proxdet', 'int_estimates') }} as estimates
    cross join {{ ref('proxdet', 'stg_settings') }} as settings
    where not estimates.is_revised
),

needed as (
    select
        *,
        {{ proxdet.flags_where({
            'target_out_of_reach': 'prevalence_needed > 1', 'target_already_met': 'prevalence_needed < 0',
            'target_of_exposed': "estimates.exposure = 'sexual'",
        }) }} as flags
    from estimates
)

select
    {{ proxdet.population_columns() }},
    method,
    target_tfr,
    tfr_observed,
    coalesce(exposed_prevalence, prevalence) as contraceptive_prevalence,
    effectiveness,
    prevalence_needed,
    prevalence_needed > 1 as is_out_of_reach,
    reliability,
    {{ proxdet.flag_columns('needed.flags', 'notes.notes') }}
from needed
{{ proxdet.join_notes('needed') }}
where prevalence_needed is not null
order by needed.population_key, needed.method_key
