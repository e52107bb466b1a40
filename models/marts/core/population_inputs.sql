select
    {{ proxdet.population_columns() }},
    population_key as sort_order,
    zone,
    boundary_note,
    women_unweighted,
    tfr,
    married,
    prevalence as contraceptive_prevalence,
    unmet_need,
    {%- for state in ['amenorrhea', 'abstinence', 'insusceptible', 'breastfeeding'] %}
        mean_{{ state }}_months,
        median_{{ state }}_months,
    {%- endfor %}
    -- Hajnal: the years lived single by age 50 among those who marry, with 45-49 standing for age 50.
    case
        when list_count(never_married_by_age) = 7
            then
                (15 + 5 * list_sum(never_married_by_age) - 50 * never_married_by_age[7])
                / nullif(1 - never_married_by_age[7], 0)
    end as singulate_mean_age_at_marriage,
    reliability,
    nullif(concat_ws(
        '; ',
        {%- for state in ['amenorrhea', 'abstinence', 'insusceptible', 'breastfeeding'] %}
            case
                when variables is not null and median_{{ state }}_months = 36
                    then 'median_{{ state }}_months is not reached: 36 is shown'
            end,
        {%- endfor %}
        population_notes
    ), '') as notes
from {{ ref('int_population_inputs') }}
order by population_key
