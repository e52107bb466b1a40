-- The shipped abortion rates that each survey may take: its country's nearest period, at most 5 years away.
-- A country with rates of its own takes no others. Those without a range take their nation's in proportion.
with surveys as (
    select * from {{ ref('proxdet', 'stg_surveys') }}
    where source != 'published'
),

own as (
    select
        surveys.survey_id,
        rates.* exclude (country, year),
        abs(surveys.year - rates.year) as years_away,
        rates.year::varchar as period
    from surveys
    inner join {{ ref('proxdet', 'abortion_rates') }} as rates on surveys.country = rates.country
),

world as (
    select
        surveys.survey_id,
        'national' as level,
        rates.country as area,
        rates.abortions_per_1000,
        rates.lower,
        rates.upper,
        'published' as basis,
        rates.source,
        greatest(rates.first_year - surveys.year, surveys.year - rates.last_year, 0) as years_away,
        concat(rates.first_year, '-', rates.last_year, ', by ', rates.source) as period
    from surveys
    inner join {{ ref('proxdet', 'abortion_rates_world') }} as rates
        on list_contains(
            string_split(lower(concat_ws('|', rates.dhs_code, rates.iso3, rates.country, rates.other_names)), '|'),
            lower(surveys.country)
        )
    where surveys.year is not null and surveys.survey_id not in (select own.survey_id from own)
),

nearest as (
    select * from (
        select * from own
        union all by name
        select * from world
    ) as rates
    where years_away <= {{ proxdet.constant('abortion_rate_max_years') }}
    qualify rank() over (partition by survey_id order by years_away, period) = 1
)

select
    survey_id,
    level,
    area,
    abortions_per_1000,
    {%- for bound in ['lower', 'upper'] %}
        coalesce(
            {{ bound }},
            abortions_per_1000
            * any_value({{ bound }} / abortions_per_1000) filter (where level = 'national')
                over (partition by survey_id)
        ) as {{ bound }},
    {%- endfor %}
    nearest.lower is null as has_borrowed_range,
    case when basis = 'published' then source end as origin,
    source as provenance,
    concat(basis, ' for ', area, case when level = 'zone' then ' zone' end, ', ', period) as description
from nearest
