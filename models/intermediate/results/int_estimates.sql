-- The estimates: one row per population and method, with the wording of its flags.
with estimates as (
    select * exclude (variant, flags, ages) from {{ ref('int_results') }}
    where variant = 'estimate'
),

messages as (
    select estimates.population_key, estimates.method_key, list(flags.message order by flags.position) as messages
    from estimates
    inner join {{ ref('int_flags') }} as flags
        on
            estimates.population_key = flags.population_key
            and coalesce(flags.method_key, estimates.method_key) = estimates.method_key
    group by all
)

select
    estimates.* replace (
        case estimates.abortion_source
            when 'printed' then estimates.ca_basis when 'rate' then rates.rate_source else estimates.abortion_source
        end as abortion_source
    ),
    {{ proxdet.population_columns('populations') }},
    populations.nation_key,
    populations.total_key,
    populations.zone,
    populations.boundary_note,
    populations.is_named_by_code,
    populations.women_unweighted,
    populations.prevalence,
    populations.reliability,
    methods.method,
    methods.total_fecundity,
    methods.exposure,
    methods.table_position,
    methods.contraception = 'revised' as is_revised,
    -- Where the population's own abortion figure comes from. Null if it is another's, assumed or implied.
    case estimates.abortion_source
        when 'rate' then rates.origin
        when 'printed' then nullif(estimates.ca_basis, 'recovered')
        when 'given_total_rate' then 'a table'
        when 'reported' then 'reports'
    end as abortion_origin,
    case estimates.abortion_source
        when 'rate' then rates.abortions_per_1000 when 'given_total_rate' then estimates.total_abortion_rate
    end as abortion_figure,
    -- What Ci falls back on, and how long amenorrhea was asked for. Two that differ in this cannot be compared.
    concat(
        nullif(nullif(estimates.infecundability_source, methods.infecundability), 'given'),
        if(methods.infecundability = 'breastfeeding', null, surveys.amenorrhea_asked_months)
    ) as ci_origin,
    if(is_revised, populations.prints_effectiveness_by_age, populations.prints_effectiveness) as gives_effectiveness,
    if(estimates.cc_basis = 'computed', if(gives_effectiveness, 'given', methods.effectiveness_table), null)
        as effectiveness_source,
    coalesce(messages.messages, []) as messages,
    array_to_string(messages.messages, '; ') as notes
from estimates
inner join {{ ref('int_population_inputs') }} as populations using (population_key)
inner join {{ ref('int_abortion_rates') }} as rates using (population_key)
inner join {{ ref('stg_methods') }} as methods using (method_key)
inner join {{ ref('stg_surveys') }} as surveys on populations.survey_id = surveys.survey_id
left join messages using (population_key, method_key)
