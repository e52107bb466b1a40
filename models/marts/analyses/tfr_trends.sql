-- It needs the TFR alone, so it has rounds that no method can compare.
with rounds as (
    select
        indices.*,
        surveys.country,
        surveys.year,
        errors.standard_error
    from {{ ref('proxdet', 'indices') }} as indices
    inner join {{ ref('proxdet', 'surveys') }} as surveys
        on indices.survey_id = surveys.survey_id and indices.method = surveys.headline_method
    left join {{ ref('proxdet', 'uncertainty') }} as errors
        on
            indices.population_id = errors.population_id and indices.method = errors.method
            and errors.measure = 'tfr_observed'
    where
        indices.area_level = 'national' and indices.dimension = 'total' and indices.source != 'published'
        and indices.tfr_observed is not null and indices.reliability is distinct from 'suppress'
),

ordered as (
    select
        *,
        row_number() over (partition by country, area order by year, survey_id) as place,
        count(*) over (partition by country, area) as rounds_of_country
    from rounds
    where year is not null
)

select
    {{ proxdet.population_columns('latest') }},
    earliest.population_id as base_population_id,
    earliest.survey_id as base_survey_id,
    latest.tfr_observed,
    earliest.tfr_observed as base_tfr,
    latest.tfr_observed - earliest.tfr_observed as tfr_difference,
    sqrt(latest.standard_error ** 2 + earliest.standard_error ** 2) as tfr_standard_error,
    {{ proxdet.tfr_interval() }},
    {{ proxdet.worse_reliability('latest.reliability', 'earliest.reliability') }} as reliability,
    nullif(concat_ws('; ', 'earlier: ' || earlier_notes.notes, 'later: ' || later_notes.notes), '') as notes
from ordered as latest
inner join ordered as earliest on latest.country = earliest.country and latest.area = earliest.area
inner join {{ ref('proxdet', 'int_described') }} as later_notes on latest.population_id = later_notes.population_id
inner join {{ ref('proxdet', 'int_described') }} as earlier_notes
    on earliest.population_id = earlier_notes.population_id
where latest.place = latest.rounds_of_country and earliest.place = 1 and latest.year > earliest.year
order by latest.area, latest.survey_id
