-- One row per population and method: the method's building blocks, all that stays fixed across replicates,
-- and, for a summary table, the inputs themselves. apply_methods() takes these rows whole.
with methods as (
    select
        methods.* exclude (source, label),
        list_position(settings.methods, methods.method)::smallint as method_key
    from {{ ref('methods') }} as methods
    cross join {{ ref('stg_settings') }} as settings
    where list_contains(settings.methods, methods.method)
),

tables as (
    select distinct effectiveness_table, table_position from {{ ref('int_effectiveness') }}
),

populations as (
    select * from {{ ref('int_populations') }}
),

counts as (
    select * from {{ ref('int_population_counts') }}
),

summaries as (
    select * from {{ ref('int_summary_inputs') }}
),

-- The nation's unmet need per woman at each age, relative to all ages, spreads abortions over ages.
abortion_patterns as (
    select
        populations.survey_id,
        counts.age_position,
        coalesce(counts.unmet_need / nullif(counts.women, 0), 0)
        / nullif(sum(counts.unmet_need) over nation / nullif(sum(counts.women) over nation, 0), 0) as relative_rate
    from counts
    inner join populations on counts.population_key = populations.population_key
    where populations.area_level = 'national' and populations.dimension = 'total'
    window nation as (partition by populations.survey_id)
),

ages as (
    select
        populations.population_key,
        poolings.pooled,
        ages.age_position,
        avg(ages.fecundity_adjustment) over pool as adjustment,
        avg(ages.fecundity_rate) over pool as fecundity,
        avg(abortion_patterns.relative_rate) over pool as abortion_pattern,
        sum(counts.longest_unweighted) over pool as women_with_duration
    from populations
    cross join (values (false), (true)) as poolings (pooled)
    cross join {{ ref('fecundity') }} as ages
    left join counts on populations.population_key = counts.population_key and ages.age_position = counts.age_position
    left join abortion_patterns
        on populations.survey_id = abortion_patterns.survey_id and ages.age_position = abortion_patterns.age_position
    window pool as (
        partition by
            populations.population_key,
            poolings.pooled,
            case when poolings.pooled then ages.pooled_age_group else ages.age_group end
    )
),

schedules as (
    select
        population_key,
        pooled,
        list(adjustment order by age_position) as adjustment_by_age,
        list(fecundity order by age_position) as fecundity_by_age,
        list(coalesce(abortion_pattern, 1) order by age_position) as abortion_pattern,
        count(abortion_pattern) = 0 as has_flat_abortion_pattern,
        list(women_with_duration >= {{ proxdet.constant('fewest_women_for_age_duration') }} order by age_position)
            as has_own_months
    from ages
    group by all
),

pairs as (
    select
        populations.population_key,
        methods.*,
        tables.table_position,
        surveys.has_women,
        rates.abortion_rate,
        rates.rate_note,
        populations.dimension = 'total' and populations.area_level != 'district' as is_whole_area,
        methods.pool_subgroups and populations.dimension != 'total' and surveys.has_women as pooled,
        -- An index that a summary table gives, or that follows from its printed shares.
        summaries.share_marriage_pct + summaries.share_contraception_pct + summaries.share_abortion_pct
        + summaries.share_infecundability_pct as printed_shares,
        {%- for determinant, index in proxdet.determinants().items() %}
            coalesce(summaries.given_{{ index }}, index_from_share(
                summaries.share_{{ determinant }}_pct / nullif(printed_shares, 0), summaries.given_tfr_predicted,
                methods.total_fecundity
            )) as stated_{{ index }},
        {%- endfor %}
        case
            when summaries.given_ca is not null then 'given'
            when printed_shares > 0 and summaries.given_tfr_predicted is not null then 'recovered'
            when methods.abortion = 'residual' then 'residual'
            when summaries.given_total_abortion_rate is not null then 'given_total_rate'
            when methods.abortion = 'rate' and rates.abortion_rate is not null then rates.rate_source
            when methods.abortion = 'reported' and list_has_all(surveys.variables, ['pregnancy_outcome', 'v231'])
                then 'reported'
            else 'none'
        end as abortion_source
    from populations
    inner join {{ ref('stg_surveys') }} as surveys on populations.survey_id = surveys.survey_id
    inner join methods on surveys.own_method is null or surveys.own_method = methods.method
    inner join tables on methods.effectiveness_table = tables.effectiveness_table
    inner join {{ ref('int_abortion_rates') }} as rates on populations.population_key = rates.population_key
    left join summaries on populations.population_key = summaries.population_key
)

select
    pairs.* exclude (
        teen_rule, subtract_overlap, rate_note, is_whole_area, printed_shares, effectiveness_table, pool_subgroups
    ),
    schedules.* exclude (population_key, pooled, has_own_months),
    {%- for column in [
        'tfr', 'prevalence', 'mean_insusceptible_months', 'median_insusceptible_months', 'amenorrhea_months',
        'median_breastfeeding_months', 'longest_postpartum_months', 'asfr', 'married_by_age', 'prevalence_by_age',
        'overlap_by_age', 'longest_months_by_age', 'given_marital_fertility', 'given_total_marital_fertility',
        'given_months', 'given_total_abortion_rate',
    ] %}
        summaries.{{ column }},
    {%- endfor %}
    summaries.effectiveness_by_table[pairs.table_position] as effectiveness,
    summaries.effectiveness_by_table_and_age[pairs.table_position] as effectiveness_by_age,
    pairs.teen_rule and not pairs.pooled as teen_rule,
    coalesce(pairs.subtract_overlap, false) as subtract_overlap,
    pairs.contraception = 'revised' and pairs.is_whole_area as has_age_errors,
    pairs.abortion_source not in ('given', 'recovered', 'residual', 'none') as has_abortion_figure,
    case
        when pairs.abortion_source in ('user_rate', 'state_rate', 'zone_rate', 'national_rate') then pairs.rate_note
    end
        as rate_note,
    list_transform(
        schedules.has_own_months, lambda enough: coalesce(enough, summaries.longest_months_by_age is not null)
    )
        as has_own_months
from pairs
inner join schedules on pairs.population_key = schedules.population_key and pairs.pooled = schedules.pooled
left join summaries on pairs.population_key = summaries.population_key
