-- The rates that describe each population whatever the method, and how reliable they are.
with rates as (
    select population_key, unnest(describe_population(sums))
    from {{ ref('proxdet', 'int_population_sums') }} as sums -- noqa: AL05
    union all by name
    select
        summaries.*,
        uses.prevalence,
        uses.prevalence_by_age,
        uses.prints_effectiveness,
        uses.prints_effectiveness_by_age,
        summaries.unmet_need * summaries.married as need_per_woman
    from {{ ref('proxdet', 'int_summary_inputs') }} as summaries
    inner join {{ ref('proxdet', 'int_summary_use') }} as uses
        on summaries.population_key = uses.population_key and uses.table_position = 1
),

counts as (
    select
        *,
        sum(married_unweighted) over (partition by population_key, pooled_age_group) as married_in_pool
    from {{ ref('proxdet', 'int_age_counts') }}
),

totals as (
    select
        population_key,
        sum(women_unweighted) as women_unweighted,
        sum(mothers_unweighted) as mothers,
        min(married_in_pool) as fewest_married,
        list(if(asked_union > 0, greatest(1 - ever_married / asked_union, 0), null) order by age_position)
            as never_married_by_age,
        string_agg(age_group, ', ' order by age_position) filter (where women = 0 or woman_years = 0) as empty_ages
    from counts
    group by population_key
)

select
    rates.* replace (
        coalesce(totals.women_unweighted, rates.women_unweighted, list_sum(rates.women_unweighted_by_age))::bigint
            as women_unweighted,
        coalesce(totals.never_married_by_age, rates.never_married_by_age) as never_married_by_age
    ),
    populations.* exclude (population_key, profiles),
    totals.empty_ages,
    totals.mothers,
    surveys.has_women,
    surveys.has_union,
    case
        when populations.is_chosen_by_outcome then 'suppress'
        when not surveys.has_women then if(rates.has_figure_in_brackets, 'caution', null)
        when
            totals.mothers < {{ proxdet.constant('suppress_below_mothers') }}
            or (surveys.has_union and totals.fewest_married < {{ proxdet.constant('suppress_below_married') }})
            then 'suppress'
        when
            totals.mothers <= {{ proxdet.constant('caution_up_to_mothers') }}
            or (surveys.has_union and totals.fewest_married <= {{ proxdet.constant('caution_up_to_married') }})
            then 'caution'
        else 'ok'
    end as reliability
from rates
inner join {{ ref('proxdet', 'int_populations') }} as populations on rates.population_key = populations.population_key
inner join {{ ref('proxdet', 'stg_surveys') }} as surveys on populations.survey_id = surveys.survey_id
left join totals on rates.population_key = totals.population_key
