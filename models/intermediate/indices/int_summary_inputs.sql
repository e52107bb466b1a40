-- The model's inputs from summary tables, under the names that udfs/proxdet/model/rates.py gives those from microdata.
with figures as (
    select
        populations.population_key,
        figures.measure,
        figures.age_position,
        figures.figure
    from {{ ref('stg_figures') }} as figures
    inner join {{ ref('int_populations') }} as populations on figures.population_id = populations.population_id
),

tables as (
    select distinct table_position from {{ ref('int_effectiveness') }}
),

mixes as (
    select
        figures.population_key,
        figures.age_position,
        known.table_position,
        sum(figures.figure) as prevalence,
        sum(figures.figure * known.effectiveness) as effective_use
    from figures
    inner join {{ ref('int_effectiveness') }} as known
        on figures.measure = 'use_' || known.contraceptive and figures.age_position = known.age_position
    group by all
),

stated as (
    select
        population_key,
        age_position,
        any_value(figure) filter (where measure = 'contraceptive_prevalence') as prevalence,
        any_value(figure) filter (where measure = 'effectiveness') as effectiveness
    from figures
    group by all
),

-- A stated prevalence stands, and the mix then gives use x effectiveness.
contraception as (
    select
        stated.population_key,
        stated.age_position,
        tables.table_position,
        coalesce(stated.prevalence, mixes.prevalence) as prevalence,
        case
            when stated.effectiveness is not null then stated.effectiveness
            when coalesce(stated.prevalence, mixes.prevalence) = 0 then 0
            when mixes.effective_use is not null
                then least(mixes.effective_use / coalesce(stated.prevalence, mixes.prevalence), 1)
        end as effectiveness
    from stated
    cross join tables
    left join mixes
        on
            stated.population_key = mixes.population_key
            and stated.age_position = mixes.age_position
            and tables.table_position = mixes.table_position
),

by_table as (
    select
        population_key,
        table_position,
        any_value(prevalence) filter (where age_position = 0) as prevalence,
        any_value(effectiveness) filter (where age_position = 0) as effectiveness,
        list(prevalence order by age_position) filter (where age_position > 0) as prevalence_by_age,
        list(effectiveness order by age_position) filter (where age_position > 0) as effectiveness_by_age
    from contraception
    group by all
),

-- Effectiveness for all ages stands in where none is given by age.
all_tables as (
    select
        population_key,
        any_value(prevalence) as prevalence,
        any_value(prevalence_by_age) as prevalence_by_age,
        list(effectiveness order by table_position) as effectiveness_by_table,
        list(
            list_transform(effectiveness_by_age, lambda at_age: coalesce(at_age, effectiveness)) order by table_position
        ) as effectiveness_by_table_and_age
    from by_table
    group by all
),

pivoted as (
    select
        {%- for measure in [
            'tfr', 'total_marital_fertility', 'married', 'unmet_need', 'women_unweighted', 'tfr_predicted',
            'infecundable_months', 'mean_insusceptible_months', 'median_insusceptible_months', 'amenorrhea_months',
            'median_amenorrhea_months', 'median_abstinence_months', 'median_breastfeeding_months',
            'longest_postpartum_months', 'abortion_rate', 'total_abortion_rate', 'cm', 'cc', 'ca', 'ci',
            'share_marriage_pct', 'share_contraception_pct', 'share_abortion_pct', 'share_infecundability_pct',
        ] %}
            any_value(figure) filter (where measure = '{{ measure }}' and age_position = 0) as {{ measure }},
        {%- endfor %}
        {%- for measure in [
            'asfr', 'married', 'never_married', 'marital_fertility', 'overlap', 'unmet_need', 'women_unweighted',
            'longest_postpartum_months',
            'share_marriage_pct', 'share_contraception_pct', 'share_abortion_pct', 'share_infecundability_pct',
        ] %}
            list(figure order by age_position) filter (where measure = '{{ measure }}' and age_position > 0)
                as {{ measure }}_by_age,
        {%- endfor %}
        population_key
    from figures
    group by all
)

select
    pivoted.* exclude (
        tfr, total_marital_fertility, asfr_by_age, longest_postpartum_months_by_age, marital_fertility_by_age,
        infecundable_months, total_abortion_rate, tfr_predicted, cm, cc, ca, ci
    ),
    all_tables.* exclude (population_key),
    pivoted.asfr_by_age as asfr,
    pivoted.longest_postpartum_months_by_age as longest_months_by_age,
    pivoted.marital_fertility_by_age as given_marital_fertility,
    pivoted.infecundable_months as given_months,
    pivoted.total_abortion_rate as given_total_abortion_rate,
    pivoted.tfr_predicted as given_tfr_predicted,
    pivoted.cm as given_cm,
    pivoted.cc as given_cc,
    pivoted.ca as given_ca,
    pivoted.ci as given_ci,
    coalesce(pivoted.tfr, 5 * list_sum(pivoted.asfr_by_age)) as tfr,
    coalesce(pivoted.total_marital_fertility, 5 * list_sum(pivoted.marital_fertility_by_age))
        as given_total_marital_fertility
from pivoted
inner join all_tables on pivoted.population_key = all_tables.population_key
