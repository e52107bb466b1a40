-- The methods of this build, shipped and the user's own, as udfs/proxdet/model/inputs.py takes them.
with methods as (
    select * from {{ ref('proxdet', 'methods') }}
    union all by name
    select * from {{ proxdet.input_table('custom_methods') }}
),

usual as (
    select
        list(fecundity_adjustment order by age_position) as fecundity_adjustments,
        list(fecundity_rate order by age_position) as fecundity_rates
    from {{ ref('proxdet', 'fecundity') }}
),

tables as (
    select distinct effectiveness_table, table_position from {{ ref('proxdet', 'stg_effectiveness') }}
),

chosen as (
    select
        methods.* replace (
            coalesce(methods.label, methods.method) as label,
            coalesce(methods.exposure, 'union') as exposure,
            coalesce(methods.subtract_overlap, false) as subtract_overlap,
            if(methods.subtract_overlap, coalesce(methods.overlap, 'not_at_risk'), 'none') as overlap,
            coalesce(string_split(methods.fecundity_adjustments, ' ')::double[], usual.fecundity_adjustments)
                as fecundity_adjustments,
            coalesce(string_split(methods.fecundity_rates, ' ')::double[], usual.fecundity_rates) as fecundity_rates
        ),
        list_position(settings.methods, methods.method) as method_key,
        tables.table_position
    from methods
    cross join usual
    cross join {{ ref('proxdet', 'stg_settings') }} as settings
    inner join tables on methods.effectiveness_table = tables.effectiveness_table
    where list_contains(settings.methods, methods.method)
)

-- Methods share a sum of effective users if they have one table, and count the same users.
select *, dense_rank() over (order by table_position, overlap = 'insusceptible') as sum_position
from chosen
