-- The estimates: one row per population and method, with every assumption written beside it.
{% set indices = proxdet.determinants().values() | list %}
with results as (
    select * exclude (ages, workings), unnest(ages[1]), unnest(workings[1]) from {{ ref('int_indices') }}
    where is_estimate
),

estimates as (
    select
        results.*,
        {%- for column in [
            'method', 'pooled', 'teen_rule', 'subtract_overlap', 'infecundability', 'table_position', 'total_fecundity',
            'abortion_source', 'rate_note', 'has_flat_abortion_pattern', 'adjustment_by_age', 'fecundity_by_age',
            'stated_cm', 'stated_cc', 'stated_ca', 'stated_ci',
        ] %}
            setups.{{ column }},
        {%- endfor %}
        setups.contraception = 'revised' as is_revised
    from results
    inner join {{ ref('int_population_methods') }} as setups
        on results.population_key = setups.population_key and results.method_key = setups.method_key
),

populations as (
    select * from {{ ref('int_population_inputs') }}
),

-- What each method's blocks need, by the index that they feed.
needs as (
    select
        methods.method,
        case blocks.block
            when 'marital_fertility' then 'cm' when 'infecundability' then 'ci' when 'abortion' then 'ca' else 'cc'
        end as index_name,
        flatten(list(string_split(blocks.dhs_variables, ' '))) as variables,
        string_agg(blocks.summary_columns, ', and ' order by blocks.block != 'contraception', blocks.block)
            as summary_columns
    from {{ ref('methods') }} as methods
    inner join {{ ref('building_blocks') }} as blocks
        on blocks.choice = case blocks.block
            when 'marital_fertility' then methods.marital_fertility
            when 'contraception' then methods.contraception
            when 'overlap' then methods.subtract_overlap::varchar
            when 'age_weights' then methods.age_weights
            when 'infecundability' then methods.infecundability
            when 'abortion' then methods.abortion
        end
    group by all
),

gaps as (
    select
        estimates.population_key,
        estimates.method,
        needs.index_name,
        needs.summary_columns,
        populations.variables is null as is_summary,
        list_sort(
            list_filter(list_distinct(needs.variables), lambda name: not list_contains(populations.variables, name))
        )
            as absent
    from estimates
    inner join populations on estimates.population_key = populations.population_key
    inner join needs on estimates.method = needs.method
    where
        case needs.index_name
            when 'cm' then estimates.cm when 'cc' then estimates.cc when 'ca' then estimates.ca else estimates.ci
        end is null
),

lacks as (
    select
        population_key,
        method,
        string_agg(
            'no C' || index_name[2] || ': ' || case
                when is_summary then 'it needs ' || summary_columns
                when len(absent) > 0 then 'the file lacks ' || array_to_string(absent, ' and ')
                else 'an input is absent, or there are no births or no women in a union'
            end,
            '; ' order by list_position({{ indices }}, index_name)
        ) as lacking
    from gaps
    group by all
)

select
    estimates.population_key,
    {{ proxdet.population_columns('populations') }},
    populations.zone,
    populations.boundary_note,
    populations.women_unweighted,
    populations.reliability,
    {%- for column in [
        'method_key', 'method', 'pooled', 'is_revised', 'table_position', 'total_fecundity', 'abortion_source',
        'cm', 'cc', 'ca', 'ci', 'tfr_observed', 'tfr_predicted', 'implied_fecundity', 'infecundable_months',
        'share_marriage', 'share_contraception', 'share_abortion', 'share_infecundability',
        'total_abortion_rate', 'births_averted_per_abortion', 'prevalence', 'empty_age_groups', 'subtract_overlap',
        'asfr', 'married_by_age', 'marital_fertility_by_age', 'prevalence_by_age', 'overlap_by_age',
        'effectiveness_by_age', 'adjustment_by_age', 'fecundity_by_age', 'weight_by_age',
        'cc_by_age', 'ca_by_age', 'ci_by_age', 'infecundability', 'rate_note',
    ] %}
        estimates.{{ column }},
    {%- endfor %}
    {%- for index in indices %}
        case
            when estimates.{{ index }} is null then null
            {%- if index == 'ca' %}
                when estimates.abortion_source = 'none' then 'assumed'
                when estimates.abortion_source not in ('given', 'recovered') then 'computed'
            {%- endif %}
            when populations.given_{{ index }} is not null then 'given'
            when estimates.stated_{{ index }} is not null then 'recovered'
            else 'computed'
        end as {{ index }}_basis,
    {%- endfor %}
    case
        when estimates.stated_cc is not null then effectiveness_from_index(estimates.cc, estimates.prevalence)
        when estimates.prevalence > 0 then estimates.effectiveness
    end as effectiveness,
    nullif(concat_ws(
        '; ',
        populations.population_notes,
        case
            when estimates.abortion_source = 'none' and estimates.ca = 1 then 'no abortion figure: Ca = 1 is assumed'
        end,
        case when estimates.ca is not null then estimates.rate_note end,
        case
            when estimates.abortion_source = 'reported' then 'Ca from reported abortions, most of which surveys miss'
        end,
        case
            when estimates.abortion_source = 'residual' and estimates.ca = 1
                then printf('Ca is a residual, capped at 1 from %.2f', estimates.tfr_observed / estimates.tfr_predicted)
            when estimates.abortion_source = 'residual' and estimates.ca < 1 then 'Ca is a residual, not a measurement'
        end,
        case
            when
                estimates.is_revised and estimates.has_flat_abortion_pattern and estimates.total_abortion_rate > 0
                and list_count(estimates.ca_by_age) > 0
                then 'abortions are spread evenly over ages, for want of unmet need'
        end,
        case
            when estimates.stated_cc is null and not estimates.is_revised and estimates.cc <= 0.1
                then 'Cc floored at 0.1'
            when estimates.stated_cc is null and list_min(estimates.cc_by_age) <= 0.1
                then 'Cc(a) floored at 0.1 in at least one age group'
        end,
        case when estimates.infecundable_months < 1.5 then 'Ci capped at 1' end,
        case
            when populations.variables is not null and 36 = case estimates.infecundability
                when 'median_insusceptible' then populations.median_insusceptible_months
                when 'breastfeeding' then populations.median_breastfeeding_months
            end then 'the median duration is not reached: 36 months is used'
        end,
        case
            when estimates.infecundability = 'longest' and estimates.ci is not null then case
                when not list_contains(populations.variables, 'm4_1') then 'full breastfeeding is unknown and left out'
                when not list_contains(populations.variables, 'foods')
                    then 'no food variables: all breastfeeding under 6 months counts as full'
            end
        end,
        case
            when
                estimates.cm is not null and estimates.stated_cm is null and estimates.teen_rule
                and estimates.married_by_age[1] + estimates.marital_fertility_by_age[1] is null
                then 'Cm from total marital fertility, without the teen rule'
        end,
        case when estimates.pooled then 'ages pooled into 15-24, 25-34 and 35-49' end,
        {%- for index in ['cm', 'cc', 'ci'] %}
            case
                when abs(populations.given_{{ index }} - estimates.computed_{{ index }}) > 0.005
                    then printf(
                        '{{ index | capitalize }} is given, and its inputs give %.3f', estimates.computed_{{ index }}
                    )
            end,
        {%- endfor %}
        nullif(concat_ws(
            ', ',
            {%- for index in indices %}
                case when {{ index }}_basis = 'recovered' then '{{ index | capitalize }}' end,
            {%- endfor %}
            null
        ), '') || ' recovered from the printed shares and predicted TFR',
        lacks.lacking
    ), '') as notes
from estimates
inner join populations on estimates.population_key = populations.population_key
left join lacks on estimates.population_key = lacks.population_key and estimates.method = lacks.method
