-- A summary table's figures as one row per population. A schedule has seven places, which are null where it has none.
{% set shares = proxdet.share_columns() %}
{% set for_all_ages = [
    'tfr', 'total_marital_fertility', 'married', 'unmet_need', 'women_unweighted', 'tfr_predicted',
    'births_outside_unions', 'infecundable_months', 'mean_insusceptible_months', 'median_insusceptible_months',
    'amenorrhea_months', 'mean_amenorrhea_months', 'median_amenorrhea_months', 'median_abstinence_months',
    'median_breastfeeding_months', 'longest_postpartum_months', 'abortion_rate', 'abortion_rate_lower',
    'abortion_rate_upper', 'total_abortion_rate', 'reported_total_abortion_rate',
] + proxdet.index_columns() + shares %}
{% set by_age = [
    'asfr', 'married', 'exposed', 'never_married', 'marital_fertility', 'overlap', 'unmet_need', 'women_unweighted',
    'longest_postpartum_months',
] + shares %}
with figures as (
    select
        population_id,
        map(list(concat(measure, '@', age_position)), list(figure)) as figure_of,
        bool_or(is_in_brackets) as has_figure_in_brackets
    from {{ ref('proxdet', 'stg_figures') }}
    group by population_id
),

pivoted as (
    select
        populations.population_key,
        {%- for name in for_all_ages %}
            figures.figure_of['{{ name ~ ('_pct' if name in shares else '') }}@0'] as {{ name }},
        {%- endfor %}
        {%- for name in by_age %}
            [
                figures.figure_of['{{ name ~ ('_pct' if name in shares else '') }}@' || age]
                for age in range(1, 8)
            ] as {{ name }}_by_age,
        {%- endfor %}
        figures.has_figure_in_brackets
    from figures
    inner join {{ ref('proxdet', 'int_populations') }} as populations
        on figures.population_id = populations.population_id
)

select
    * replace (
        coalesce(tfr, if(list_count(asfr_by_age) = 7, 5 * list_sum(asfr_by_age), null)) as tfr,
        coalesce(
            total_marital_fertility,
            if(list_count(marital_fertility_by_age) = 7, 5 * list_sum(marital_fertility_by_age), null)
        ) as total_marital_fertility
    )
from pivoted
