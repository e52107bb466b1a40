with surveys as (
    select * from {{ ref('proxdet', 'stg_surveys') }}
),

nations as (
    select survey_id, women_unweighted from {{ ref('proxdet', 'int_population_inputs') }}
    where area_level = 'national' and dimension = 'total'
),

-- A survey's first population is its total, where it has one.
totals as (
    select estimates.*, methods.abortion, methods.is_headline
    from {{ ref('proxdet', 'int_estimates') }} as estimates
    inner join {{ ref('proxdet', 'stg_methods') }} as methods using (method_key)
    qualify population_key = min(population_key) over (partition by estimates.survey_id)
),

-- Among the methods that have all their inputs: the country's own, or else the one for all other countries, and then
-- the first. One that takes no abortion rate comes last. A Cm that a table states is not known to be of exposure.
headlines as (
    select
        totals.survey_id,
        first(
            totals.method order by
                totals.tfr_predicted is null,
                totals.method is distinct from countries.headline_method,
                totals.abortion != 'rate',
                (
                    totals.is_headline and countries.headline_method is null
                    and totals.tfr_predicted is not null and totals.cm_basis = 'computed'
                ) is not true,
                totals.method_key
        ) as headline_method
    from totals
    inner join surveys on totals.survey_id = surveys.survey_id
    left join {{ ref('proxdet', 'countries') }} as countries on surveys.country = countries.country
    group by totals.survey_id
)

select
    surveys.survey_id,
    surveys.country,
    surveys.nation as country_name,
    surveys.year,
    rounds.round_name,
    surveys.source,
    nations.women_unweighted as women,
    headlines.headline_method,
    surveys.ever_married as is_ever_married_sample,
    surveys.file_name,
    surveys.citation,
    surveys.total_name as covers,
    array_to_string(list_sort([name for name in surveys.variables if name not like '%key']), ' ') as questions,
    surveys.window_months,
    surveys.strata
from surveys
left join nations on surveys.survey_id = nations.survey_id
left join headlines on surveys.survey_id = headlines.survey_id
left join {{ ref('proxdet', 'survey_rounds') }} as rounds on surveys.recode = rounds.recode
order by surveys.survey_id
