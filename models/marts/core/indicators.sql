{% set margin = proxdet.constant('interval_z') ~ ' * standard_error' %}
-- Use among all women is known only where those outside a union were asked, and some of them are seen to use.
with all_asked as (
    select surveys.survey_id
    from {{ ref('proxdet', 'stg_surveys') }} as surveys
    where
        not contains(coalesce(surveys.unasked_signs, ''), 'contraception') and not surveys.ever_married
        and surveys.survey_id in (
            select women.survey_id from {{ ref('proxdet', 'int_women') }} as women
            where women.is_user and not women.ever_in_union
        )
),

oldest as (
    select survey_id, max(age) as age from {{ ref('proxdet', 'stg_women') }}
    group by survey_id
),

-- DHS's variable behind `infecund`, and whether another round of the series has another definition.
infecundity as (
    select
        surveys.survey_id,
        labels.label as infecund_variable,
        surveys.series is not null
        and count(distinct coalesce(labels.label, 'own')) over (partition by surveys.series) > 1 as infecund_differs
    from {{ ref('proxdet', 'stg_surveys') }} as surveys
    left join {{ proxdet.input_table('labels') }} as labels
        on surveys.survey_id = labels.survey_id and labels.variable = 'indicator:infecund'
    where list_contains(surveys.variables, 'infecund')
),

-- Where none or all say yes the jackknife sees no error, and the bound is the exact binomial one.
counted as (
    select
        *,
        0.025 ** (1 / women_unweighted) as lowest_for_all,
        case when standard_error is not null then if(estimate > 1 - 1e-12, lowest_for_all, estimate - {{ margin }}) end
            as low,
        case when standard_error is not null then if(estimate = 0, 1 - lowest_for_all, estimate + {{ margin }}) end
            as high
    from {{ ref('proxdet', 'int_indicators') }}
),

-- The sterility index is flat where few are childless, so its bounds are those of childlessness, put through it.
figures as (
    select
        counted.* replace (
            if(childless.low is null, counted.low, {{ proxdet.sterility_index('childless.high') }}) as low,
            if(childless.low is null, counted.high, {{ proxdet.sterility_index('childless.low') }}) as high
        )
    from counted
    left join counted as childless
        on
            counted.population_key = childless.population_key and counted.measure = 'sterility_index'
            and childless.measure = 'childless'
    union all by name
    select
        population_key,
        unnest(['married', 'contraceptive_prevalence', 'unmet_need']) as measure,
        unnest([1, 2, 4]) as place,
        -- A table with the share exposed gives its use among those women, and not among the married.
        unnest([married, if(exposed_by_age[1] is null, prevalence, null), unmet_need]) as estimate
    from {{ ref('proxdet', 'int_population_inputs') }}
    where not has_women
),

-- An indicator has its own mark for a small sample, and rests on no rate by age.
inherited as (
    select population_key, string_agg(brief, '; ' order by position) as notes
    from {{ ref('proxdet', 'int_flags') }}
    where method_key is null and measures = 'all' and code not in ('too_few_women', 'small_sample', 'empty_ages')
    group by population_key
),

marked as (
    select
        figures.*,
        {{ proxdet.population_columns('populations') }},
        case
            when populations.is_chosen_by_outcome or not populations.has_women then populations.reliability
            when figures.women_unweighted < {{ proxdet.constant('age_suppress_below_married') }} then 'suppress'
            when figures.women_unweighted < {{ proxdet.constant('age_caution_below_married') }} then 'caution'
            else 'ok'
        end as mark,
        infecundity.infecund_variable,
        infecundity.infecund_differs,
        populations.has_women and not populations.is_chosen_by_outcome as is_marked_by_count,
        figures.measure in ('childless', 'sterility_index') and oldest.age < 49 as lacks_ages,
        if(lacks_ages, oldest.age, floor(100 * figures.share_of_married))::integer::varchar as detail
    from figures
    inner join {{ ref('proxdet', 'int_population_inputs') }} as populations
        on figures.population_key = populations.population_key
    left join oldest on populations.survey_id = oldest.survey_id
    left join infecundity on populations.survey_id = infecundity.survey_id and figures.measure = 'infecund'
    where
        figures.estimate is not null
        and (
            figures.measure != 'all_women_prevalence'
            or populations.survey_id in (select all_asked.survey_id from all_asked)
        )
),

flagged as (
    select
        *,
        {{ proxdet.flags_where({
            'indicator_too_few_women': "mark = 'suppress' and is_marked_by_count",
            'indicator_small_sample': "mark = 'caution' and is_marked_by_count",
            'indicator_one_cluster': 'clusters_asked = 1',
            'few_clusters': 'standard_error is not null and clusters_asked < 15',
            'indicator_partly_asked': "measure in ('infecund', 'spouse_away', 'no_recent_sex')"
            ~ ' and share_of_married < 0.95',
            'infecund_v626a': "infecund_variable = 'v626a'",
            'infecund_v626': "infecund_variable = 'v626'",
            'infecund_v624': "infecund_variable = 'v624'",
            'infecund_variable_differs': 'infecund_differs',
            'childless_up_to_age': 'lacks_ages',
            'hysterectomy_blanks': "measure = 'hysterectomy'",
            'sterility_formula': "measure = 'sterility_index'",
        }) }} as flags
    from marked
)

select
    {{ proxdet.population_columns('flagged') }},
    flagged.measure,
    flagged.estimate,
    flagged.standard_error,
    if(flagged.low < 0, 0, flagged.low) as lower,
    if(flagged.high > 1, 1, flagged.high) as upper,
    flagged.women_unweighted::bigint as women_unweighted,
    flagged.mark as reliability,
    {{ proxdet.flag_columns('flagged.flags', 'inherited.notes', 'flagged.detail') }}
from flagged
left join inherited on flagged.population_key = inherited.population_key
order by flagged.population_key, flagged.place
