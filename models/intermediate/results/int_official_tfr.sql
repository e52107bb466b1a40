-- Official figures are of DHS's 36 months. Under another window, this is the TFR that can be set against them.
with women as (
    select women.* from {{ ref('proxdet', 'int_women') }} as women
    inner join {{ ref('proxdet', 'stg_surveys') }} as surveys on women.survey_id = surveys.survey_id
    where
        surveys.window_months != 36 and coalesce(surveys.history_months, 37) > 36
        and (surveys.country, surveys.year) in (
            select (official.country, official.year) from {{ ref('proxdet', 'official_survey_figures') }} as official
        )
),

births as (
    select woman_key, age_position, sum(babies) as births
    from {{ ref('proxdet', 'stg_births') }}
    where months_ago between 1 and 36 and woman_key in (select women.woman_key from women)
    group by all
),

members as (
    select population_key, factor_position, unnest(profiles) as profile
    from {{ ref('proxdet', 'int_populations') }}
    where area_level != 'district' and dimension in ('total', 'residence')
),

rates as (
    select
        members.population_key,
        sum(women.weight * coalesce(births.births, 0)) / nullif(sum(
            women.weight * coalesce(women.all_women_factors[members.factor_position], 1)
            * {{ proxdet.months_lived('women', 'ages', 36) }} / 12
        ), 0) as asfr
    from women
    inner join members on women.profile = members.profile
    cross join {{ ref('proxdet', 'fecundity') }} as ages
    left join births on women.woman_key = births.woman_key and ages.age_position = births.age_position
    group by members.population_key, ages.age_position
)

select population_key, 5 * sum(asfr) as tfr
from rates
group by population_key
