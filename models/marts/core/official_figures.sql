-- A survey is known by its country and year. A population that the file holds only part of is not compared.
with populations as (
    select * from {{ ref('proxdet', 'int_described') }}
    where
        source in ('microdata', 'summary') and area_level != 'district' and dimension in ('total', 'residence')
        and population_key not in (
            select population_key from {{ ref('proxdet', 'int_flags') }}
            where code = 'part_of_country'
        )
),

compared as (
    select
        populations.*,
        official.measure,
        official.value as official,
        official.source as official_source,
        case official.measure
            when 'tfr' then if(surveys.window_months != 36, on_36_months.tfr, populations.tfr)
            when 'contraceptive_prevalence_pct' then 100 * populations.prevalence
            when 'median_insusceptible_months' then populations.median_insusceptible_months
        end as computed,
        -- A summary table's own figure may be the more coarsely rounded of the two.
        case
            when populations.has_women then official.decimals
            when official.measure != 'tfr' and abs(computed - round(computed)) < 1e-9 then 0
            else 1
        end as decimals_compared,
        0.5 * 0.1 ** decimals_compared + if(
            surveys.official_counts_stillbirths and official.measure = 'median_insusceptible_months',
            {{ proxdet.constant('stillbirth_allowance_months') }}, 0
        ) as allowance
    from populations
    inner join {{ ref('proxdet', 'stg_surveys') }} as surveys on populations.survey_id = surveys.survey_id
    left join {{ ref('proxdet', 'int_official_tfr') }} as on_36_months
        on populations.population_key = on_36_months.population_key
    inner join {{ ref('proxdet', 'official_survey_figures') }} as official
        on
            surveys.has_official_figures and surveys.country = official.country and surveys.year = official.year
            and populations.category = official.residence
            and coalesce(official.region, '') = if(populations.area_level = 'region', populations.area, '')
)

select
    {{ proxdet.population_columns() }},
    measure,
    official,
    computed,
    abs(computed - official) <= allowance + 1e-9 as agrees,
    official_source,
    reliability,
    notes
from compared
where computed is not null
order by population_key asc, measure desc
