-- A study's figures are set beside ours from its own inputs, and beside ours from any microdata of its round.
-- The reasons for a difference are about the first alone.
with compared_surveys as (
    select
        studies.survey_id as published_survey_id,
        studies.method,
        surveys.survey_id,
        surveys.source,
        surveys.nation
    from {{ ref('proxdet', 'published_surveys') }} as studies
    inner join {{ ref('proxdet', 'stg_surveys') }} as surveys
        on studies.survey_id = surveys.survey_id or (surveys.source = 'microdata' and studies.recode = surveys.recode)
    cross join {{ ref('proxdet', 'stg_settings') }} as settings
    where list_contains(settings.methods, studies.method)
),

printed as (
    select
        compared_surveys.*,
        figures.* exclude (survey_id),
        case when figures.area = compared_surveys.nation then 'national' else 'region' end as area_level,
        nullif(compared_surveys.nation, figures.area) as parent_area
    from compared_surveys
    inner join {{ ref('proxdet', 'published_figures') }} as figures
        on compared_surveys.published_survey_id = figures.survey_id
),

beside as (
    select
        printed.*,
        {{ proxdet.population_id('printed') }} as population_id,
        ours.figure,
        known.reason,
        known.we_get,
        estimates.reliability,
        estimates.notes
    from printed
    left join {{ ref('proxdet', 'int_study_figures') }} as ours
        on
            ours.population_id = {{ proxdet.population_id('printed') }}
            and printed.method = ours.method
            and printed.measure = ours.measure
            and coalesce(printed.age_group, 'all') = ours.age_group
    left join {{ ref('proxdet', 'indices') }} as estimates
        on estimates.population_id = {{ proxdet.population_id('printed') }} and printed.method = estimates.method
    left join {{ ref('proxdet', 'published_differences') }} as known
        on
            printed.survey_id = known.survey_id
            and printed.area = known.area
            and printed.dimension = 'total'
            and printed.measure = known.measure
            and printed.printed_in is not distinct from known.printed_in
)

select
    {{ proxdet.population_columns() }},
    published_survey_id,
    method,
    age_group,
    measure,
    printed_in,
    value as printed,
    figure as computed,
    figure - value as difference,
    tolerance,
    -- A reason covers only the figure that it was written for, so it cannot hide a later change in ours.
    case
        when source != 'published' then case when figure is null then 'not_in_file' else 'from_microdata' end
        when reason is not null and (abs(figure - we_get) <= 0.001 or coalesce(figure, we_get) is null) then 'explained'
        when figure is null then 'missing'
        when is_input and abs(figure - value) < 1e-9 then 'input'
        when is_input and (measure like 'share%' or measure = 'tfr_predicted') then 'recovered_from'
        when abs(figure - value) <= tolerance then 'agrees'
        else 'unexplained'
    end as status,
    if(source = 'published', basis, 'from_inputs') as basis,
    reason,
    reliability,
    notes
from beside
order by published_survey_id, survey_id, area_level, area, dimension, category, age_group, measure, printed_in
