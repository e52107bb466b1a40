-- Each population's weighted sums, by age group and by months since delivery, and which answers its file holds.
with sums as (
    {{ proxdet.all_sums(by_cluster=false) }}
)

select
    sums.population_key,
    {
        'by_age': sums.by_age,
        'by_months': sums.by_months,
        'exact_ages': list_contains(surveys.variables, 'b19'),
        'has_union': list_contains(surveys.variables, 'v502'),
        'has_contraception': list_contains(surveys.variables, 'v312'),
        'has_amenorrhea': list_contains(surveys.variables, 'v405'),
        'has_abstinence': list_contains(surveys.variables, 'v406'),
        'has_breastfeeding': list_contains(surveys.variables, 'm4_1'),
        'has_durations': list_has_all(surveys.variables, ['m7_1', 'm9_1'])
    } as totals
from sums
inner join {{ ref('int_populations') }} as populations on sums.population_key = populations.population_key
inner join {{ ref('stg_surveys') }} as surveys on populations.survey_id = surveys.survey_id
