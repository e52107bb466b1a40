-- The methods of this build, shipped and the user's own, as udfs/proxdet/model/inputs.py takes them.
with methods as (
    select * from {{ ref('methods') }}
    union all by name
    select * from {{ proxdet.input_table('custom_methods') }}
),

schedules as (
    select
        list(fecundity_adjustment order by age_position) as fecundity_adjustments,
        list(fecundity_rate order by age_position) as fecundity_rates
    from {{ ref('fecundity') }}
),

tables as (
    select distinct effectiveness_table, table_position from {{ ref('stg_effectiveness') }}
)

select
    methods.* replace (
        coalesce(methods.label, methods.method) as label,
        coalesce(methods.exposure, 'union') as exposure,
        coalesce(methods.subtract_overlap, false) as subtract_overlap,
        coalesce(methods.fecundity_adjustments, schedules.fecundity_adjustments) as fecundity_adjustments,
        coalesce(methods.fecundity_rates, schedules.fecundity_rates) as fecundity_rates
    ),
    list_position(settings.methods, methods.method) as method_key,
    tables.table_position
from methods
cross join schedules
cross join {{ ref('stg_settings') }} as settings
inner join tables on methods.effectiveness_table = tables.effectiveness_table
where list_contains(settings.methods, methods.method)
