{{ config(materialized='ephemeral') }}

-- The model's inputs from sums, for estimates and replicates alike. An input is null when the file lacks a variable.
{% set tables = proxdet.effectiveness_positions() %}
with populations as (
    select
        populations.population_key,
        list_contains(surveys.variables, 'v502') as has_union,
        list_has_all(surveys.variables, ['v502', 'v312']) as has_contraception,
        list_contains(surveys.variables, 'v405') as has_amenorrhea,
        list_contains(surveys.variables, 'v406') as has_abstinence,
        list_contains(surveys.variables, 'm4_1') as has_breastfeeding,
        list_has_all(surveys.variables, ['m7_1', 'm9_1']) as has_durations,
        list_contains(surveys.variables, 'b19')::integer::double as exact_ages
    from {{ ref('int_populations') }} as populations
    inner join {{ ref('stg_surveys') }} as surveys on populations.survey_id = surveys.survey_id
),

sums as (
    select * from {{ ref('int_replicate_sums') }}
    inner join populations using (population_key)
),

all_ages as (
    select
        *,
        list_sum(users) as all_users,
        len(list_filter(woman_years, lambda years: years = 0))
        + len(list_filter(women, lambda weight: weight = 0)) as empty_age_groups,
        case
            when list_sum(woman_years) > 0
                then 5 * list_sum(list_transform(births, lambda born, age: born / nullif(woman_years[age], 0)))
        end as tfr,
        case when has_contraception then list_sum(users) / nullif(list_sum(married), 0) end as prevalence,
        coalesce(list_sum(abortions) / nullif(list_sum(births_by_current_age), 0), 0) as abortions_per_birth,
        case when has_durations then list_sum(longest_months) / nullif(list_sum(longest_women), 0) end
            as longest_postpartum_months,
        case when has_amenorrhea then 36 * list_sum(amenorrheic) / nullif(list_sum(deliveries), 0) end
            as amenorrhea_months
        {%- for state, sum, known in [
            ('amenorrhea', 'amenorrheic', 'has_amenorrhea'),
            ('abstinence', 'abstaining', 'has_abstinence'),
            ('insusceptible', 'insusceptible', 'has_amenorrhea and has_abstinence'),
            ('breastfeeding', 'breastfeeding', 'has_breastfeeding'),
        ] %},
        case when {{ known }} then mean_duration({{ sum }}, deliveries, exact_ages) end as mean_{{ state }}_months,
        case when {{ known }} then median_duration({{ sum }}, deliveries, exact_ages) end as median_{{ state }}_months
        {%- endfor %}
    from sums
),

-- A population that some method pools has a second row.
poolings as (
    select population_key, false as pooled from populations
    union
    select population_key, pooled from {{ ref('int_population_methods') }}
)

select
    population_key,
    cluster_key,
    is_estimate,
    pooled,
    empty_age_groups,
    tfr,
    prevalence,
    abortions_per_birth,
    longest_postpartum_months,
    amenorrhea_months,
    {%- for state in ['amenorrhea', 'abstinence', 'insusceptible', 'breastfeeding'] %}
    mean_{{ state }}_months,
    median_{{ state }}_months,
    {%- endfor %}
    [
        {%- for table in tables %}
        coalesce(list_sum(effective_users_{{ table }}) / nullif(all_users, 0), 0){{ ',' if not loop.last }}
        {%- endfor %}
    ] as effectiveness_by_table,
    {{ proxdet.rate_by_age('births', 'woman_years') }} as asfr,
    case when has_union then {{ proxdet.rate_by_age('married', 'women') }} end as married_by_age,
    {{ proxdet.rate_by_age('married_births', 'married_years') }} as fertility_of_married_women,
    list_transform({{ proxdet.rate_by_age('births_by_current_age', 'married') }}, lambda born: born / 3)
        as fertility_by_current_age,
    case when has_contraception then {{ proxdet.rate_by_age('users', 'married') }} end as prevalence_by_age,
    case
        when has_amenorrhea and has_abstinence then {{ proxdet.rate_by_age('overlapping_users', 'married') }}
    end as overlap_by_age,
    [
        {%- for table in tables %}
        {{ proxdet.rate_by_age('effective_users_' ~ table, 'users') }}{{ ',' if not loop.last }}
        {%- endfor %}
    ] as effectiveness_by_table_and_age,
    case
        when has_durations then {{ proxdet.rate_by_age('longest_months', 'longest_women', 'null') }}
    end as longest_months_by_age
from all_ages
inner join poolings using (population_key)
