-- One row per population and method: its unpooled inputs, as udfs/proxdet/model/inputs.py names and types them.
with runs as (
    select
        populations.population_key,
        methods.method_key,
        methods.exposure = 'union' as counts_unions,
        struct_insert(
            methods, pooled := methods.pool_subgroups and populations.dimension != 'total' and surveys.has_women
        ) as method
    from {{ ref('proxdet', 'int_populations') }} as populations
    inner join {{ ref('proxdet', 'stg_surveys') }} as surveys on populations.survey_id = surveys.survey_id
    inner join {{ ref('proxdet', 'stg_survey_methods') }} as methods on surveys.survey_id = methods.survey_id
),

support as (
    select
        population_key,
        list(longest_unweighted / {{ proxdet.constant('fewest_women_for_age_duration') }} order by age_position)
            as longest_support
    from {{ ref('proxdet', 'int_age_counts') }}
    group by population_key
),

counted as (
    select runs.population_key, runs.method_key, runs.method, unnest(model_inputs(runs.method, sums))
    from runs
    inner join {{ ref('proxdet', 'int_population_sums') }} as sums on runs.population_key = sums.population_key
),

-- Use in unions stands for that of all exposed women, but only in a table that gives the share exposed.
given as (
    select
        runs.population_key,
        runs.method_key,
        runs.method,
        {%- for name in [
            'tfr', 'births_outside_unions', 'married_by_age', 'overlap_by_age', 'unmet_need', 'unmet_need_by_age',
            'mean_insusceptible_months', 'median_insusceptible_months',
            'median_breastfeeding_months', 'longest_postpartum_months',
        ] %}
            figures.{{ name }},
        {%- endfor %}
        figures.asfr_by_age as asfr,
        coalesce(figures.amenorrhea_months, figures.mean_amenorrhea_months) as amenorrhea_months,
        coalesce(figures.mean_amenorrhea_months, figures.amenorrhea_months) as mean_amenorrhea_months,
        if(runs.counts_unions, figures.married_by_age, figures.exposed_by_age) as exposed_by_age,
        if(runs.counts_unions, figures.married_by_age, figures.exposed_by_age) as observed_exposure,
        {%- for name in ['prevalence', 'effectiveness', 'prevalence_by_age', 'effectiveness_by_age'] %}
            if(runs.counts_unions or list_count(figures.exposed_by_age) > 0, uses.{{ name }}, null) as {{ name }},
        {%- endfor %}
        uses.prevalence as union_prevalence,
        uses.effectiveness as union_effectiveness,
        figures.longest_postpartum_months_by_age as longest_months_by_age,
        [if(months is null, 0, 1) for months in figures.longest_postpartum_months_by_age] as longest_support,
        -- An index that is not given may be recovered from the printed shares and predicted TFR.
        [
            {%- for determinant, index in proxdet.determinants().items() %}
                coalesce(figures.{{ index }}, index_from_share(
                    share_{{ determinant }} / nullif({{ proxdet.share_columns() | join(' + ') }}, 0),
                    figures.tfr_predicted, runs.method.total_fecundity
                )){{ ',' if not loop.last }}
            {%- endfor %}
        ] as printed_indices,
        [
            {%- for index in proxdet.index_columns() %}
                (figures.{{ index }} is null and printed_indices[{{ loop.index }}] is not null)::double
                {{- ',' if not loop.last }}
            {%- endfor %}
        ] as is_recovered,
        case when runs.counts_unions then figures.marital_fertility_by_age end as given_marital_fertility,
        case when runs.counts_unions then figures.total_marital_fertility end as total_marital_fertility,
        figures.infecundable_months as given_months,
        figures.reported_total_abortion_rate / nullif(figures.tfr, 0) as abortions_per_birth,
        figures.total_abortion_rate as given_total_abortion_rate
    from runs
    inner join {{ ref('proxdet', 'int_summary_inputs') }} as figures on runs.population_key = figures.population_key
    inner join {{ ref('proxdet', 'int_summary_use') }} as uses
        on runs.population_key = uses.population_key and runs.method.table_position = uses.table_position
),

inputs as (
    select * from counted
    union all by name
    select * from given
)

select
    inputs.* replace (
        rates.abortion_rate as abortion_rate, -- noqa: AL09
        rates.abortion_pattern as abortion_pattern, -- noqa: AL09
        coalesce(support.longest_support, inputs.longest_support) as longest_support
    )
from inputs
inner join {{ ref('proxdet', 'int_abortion_rates') }} as rates on inputs.population_key = rates.population_key
left join support on inputs.population_key = support.population_key
