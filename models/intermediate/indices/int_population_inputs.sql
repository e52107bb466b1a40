-- Each population's own inputs, with its reliability and the notes that touch all its figures.
with inputs as (
    select population_key, unnest(model_inputs(totals)) from {{ ref('int_population_sums') }}
    union all by name
    select * from {{ ref('int_summary_inputs') }}
),

counts as (
    select
        *,
        sum(married_unweighted) over (partition by population_key, pooled_age_group) as married_in_pool
    from {{ ref('int_population_counts') }}
),

totals as (
    select
        population_key,
        sum(women_unweighted) as women_unweighted,
        sum(mothers_unweighted) as mothers,
        min(married_in_pool) as fewest_married,
        sum(married) / nullif(sum(women), 0) as married,
        sum(unmet_need) / nullif(sum(married), 0) as unmet_need,
        list(greatest(1 - ever_married / nullif(women, 0), 0) * (women / nullif(women, 0)) order by age_position)
            as never_married_by_age,
        string_agg(age_group, ', ' order by age_position) filter (where women = 0 or woman_years = 0) as empty_ages
    from counts
    group by population_key
),

judged as (
    select
        inputs.* exclude (women_unweighted, married, unmet_need, never_married_by_age),
        populations.* exclude (population_key, profiles),
        surveys.assumptions,
        surveys.variables,
        totals.empty_ages,
        list_contains(surveys.variables, 'v502') as has_union,
        coalesce(totals.women_unweighted, inputs.women_unweighted, list_sum(inputs.women_unweighted_by_age))::bigint
            as women_unweighted,
        case when has_union then totals.married else inputs.married end as married,
        case
            when list_has_all(surveys.variables, ['v502', 'v626a']) then totals.unmet_need else inputs.unmet_need
        end as unmet_need,
        case
            when has_union then totals.never_married_by_age else inputs.never_married_by_age
        end as never_married_by_age,
        case
            when not surveys.has_women then null
            when
                totals.mothers is null
                or totals.mothers < {{ proxdet.constant('suppress_below_mothers') }}
                or (has_union and totals.fewest_married < {{ proxdet.constant('suppress_below_married') }})
                then 'suppress'
            when
                totals.mothers <= {{ proxdet.constant('caution_up_to_mothers') }}
                or (has_union and totals.fewest_married <= {{ proxdet.constant('caution_up_to_married') }})
                then 'caution'
            else 'ok'
        end as reliability
    from inputs
    inner join {{ ref('int_populations') }} as populations on inputs.population_key = populations.population_key
    inner join {{ ref('stg_surveys') }} as surveys on populations.survey_id = surveys.survey_id
    left join totals on inputs.population_key = totals.population_key
)

select
    *,
    nullif(concat_ws(
        '; ',
        case when source = 'simulated' then 'simulated data' end,
        case reliability when 'suppress' then 'sample too small to publish' when 'caution' then 'small sample' end,
        'no women or no exposure at ages ' || empty_ages || ': their rates count as 0',
        'approximate all-women factor (' || approximate_factor || ')',
        'boundary: ' || boundary_note,
        nullif(array_to_string(assumptions, '; '), '')
    ), '') as population_notes
from judged
