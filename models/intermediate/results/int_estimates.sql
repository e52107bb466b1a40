-- The estimates: one row per population and method.
with estimates as (
    select * exclude (variant, flags, ages) from {{ ref('proxdet', 'int_results') }}
    where variant = 'estimate'
)

select
    estimates.* replace (
        case estimates.abortion_source
            when 'printed' then estimates.ca_basis when 'rate' then rates.rate_source else estimates.abortion_source
        end as abortion_source
    ),
    {{ proxdet.population_columns('populations') }},
    populations.nation_key,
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
    -- The source of its abortion figure, whoever's that is.
    case estimates.abortion_source
        when 'rate' then rates.provenance when 'printed' then 'a table''s Ca' else estimates.abortion_source
    end as abortion_provenance,
    -- What Ci falls back on, and how long amenorrhea was asked for. Two that differ in this cannot be compared.
    concat(
        nullif(nullif(estimates.infecundability_source, methods.infecundability), 'given'),
        if(methods.infecundability = 'breastfeeding', null, surveys.amenorrhea_asked_months)
    ) as ci_origin,
    case estimates.infecundability_source
        when 'breastfeeding' then ['breastfeeding']
        when 'longest' then ['amenorrhea', 'abstinence', 'breastfeeding']
        when 'prevalence_incidence' then ['amenorrhea']
        when 'mean_amenorrhea' then ['amenorrhea']
        else ['amenorrhea', 'abstinence']
    end as ci_topics,
    -- The same for the questions that Cm lacks on who is exposed, and that Cc lacks on those and on its overlap.
    if(surveys.has_amenorrhea, '', 'amenorrhea') || if(surveys.has_abstinence, '', 'abstinence') as lacking_states,
    if(
        methods.exposure = 'sexual' and surveys.has_women,
        concat(surveys.unasked_signs, lacking_states, if(surveys.has_pregnancy, '', 'pregnancy')),
        ''
    ) as cm_origin,
    cm_origin || if(is_revised and methods.overlap != 'none' and surveys.has_women, lacking_states, '') as cc_origin,
    if(is_revised, populations.prints_effectiveness_by_age, populations.prints_effectiveness) as gives_effectiveness,
    if(estimates.cc_basis = 'computed', if(gives_effectiveness, 'given', methods.effectiveness_table), null)
        as effectiveness_source
from estimates
inner join {{ ref('proxdet', 'int_population_inputs') }} as populations using (population_key)
inner join {{ ref('proxdet', 'int_abortion_rates') }} as rates using (population_key)
inner join {{ ref('proxdet', 'stg_survey_methods') }} as methods
    on populations.survey_id = methods.survey_id and estimates.method_key = methods.method_key
inner join {{ ref('proxdet', 'stg_surveys') }} as surveys on populations.survey_id = surveys.survey_id
