-- The methods that each survey is run by. A study's own figures are run by its method alone, as it was published.
with runs as (
    select
        surveys.survey_id,
        methods.*,
        surveys.source = 'published' as is_of_study
    from {{ ref('proxdet', 'stg_surveys') }} as surveys
    inner join {{ ref('proxdet', 'stg_methods') }} as methods
        on coalesce(surveys.own_method, methods.method) = methods.method
),

tables as (
    select distinct effectiveness_table, table_position from {{ ref('proxdet', 'stg_effectiveness') }}
)

select * from runs
where not is_of_study
union all by name
select
    runs.survey_id,
    runs.method_key,
    runs.label,
    runs.pool_subgroups,
    runs.sum_position,
    runs.is_of_study,
    fixed.* replace (
        string_split(fixed.fecundity_adjustments, ' ')::double[] as fecundity_adjustments,
        string_split(fixed.fecundity_rates, ' ')::double[] as fecundity_rates
    ),
    tables.table_position
from runs
inner join {{ ref('proxdet', 'study_methods') }} as fixed on runs.method = fixed.method
inner join tables on fixed.effectiveness_table || ' as published' = tables.effectiveness_table
where runs.is_of_study
