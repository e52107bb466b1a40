{% set states = ['amenorrhea', 'abstinence', 'insusceptible', 'breastfeeding'] %}
with populations as (
    select
        *,
        nullif(array_to_string([
            {%- for state in states %}
                if(has_women and median_{{ state }}_months = 36, 'median_{{ state }}_months', null)
                {{- ',' if not loop.last }}
            {%- endfor %}
        ], ' or '), '') as not_reached,
        {{ proxdet.flags_where({'medians_not_reached': 'not_reached is not null'}) }} as flags
    from {{ ref('proxdet', 'int_described') }}
)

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
    births_outside_unions,
    {%- for state in states %}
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
    {{ proxdet.flag_columns('populations.flags', 'populations.notes', 'not_reached') }},
    dimension_label,
    category_label
from populations
order by population_key
