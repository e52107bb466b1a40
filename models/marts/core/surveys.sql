with surveys as (
    select * from {{ ref('stg_surveys') }}
),

women as (
    select
        survey_id,
        count(*) as women
    from {{ ref('int_women') }}
    group by survey_id
    union all
    select
        survey_id,
        women_unweighted as women
    from {{ ref('int_population_inputs') }}
    where area_level = 'national' and dimension = 'total' and source in ('summary', 'published')
),

-- The country's own method if it ran, else the first. A summary table takes one that its columns can serve.
headlines as (
    select
        estimates.survey_id,
        first(
            estimates.method order by
                estimates.source = 'summary' and estimates.tfr_predicted is null,
                estimates.method is distinct from countries.headline_method,
                estimates.method_key
        ) as headline_method
    from {{ ref('int_estimates') }} as estimates
    inner join surveys on estimates.survey_id = surveys.survey_id
    left join {{ ref('countries') }} as countries on surveys.country = countries.country
    group by estimates.survey_id
)

select
    surveys.survey_id,
    surveys.country,
    surveys.nation as country_name,
    surveys.year,
    rounds.round_name,
    surveys.source,
    women.women,
    headlines.headline_method,
    surveys.ever_married as is_ever_married_sample,
    surveys.file_name,
    surveys.citation
from surveys
left join women on surveys.survey_id = women.survey_id
left join headlines on surveys.survey_id = headlines.survey_id
left join {{ ref('survey_rounds') }} as rounds on surveys.recode = rounds.recode
order by surveys.survey_id
