select
    populations.population_id,
    populations.survey_id,
    methods.method,
    flags.code,
    flags.severity,
    flags.message
from {{ ref('proxdet', 'int_flags') }} as flags
inner join {{ ref('proxdet', 'int_populations') }} as populations on flags.population_key = populations.population_key
left join {{ ref('proxdet', 'stg_methods') }} as methods on flags.method_key = methods.method_key
order by flags.population_key asc, flags.method_key asc nulls first, flags.position asc
