-- Each estimate as one side of a pair. Against a side whose ages are pooled, a total is pooled the same way.
with surveys as (
    select * from {{ ref('proxdet', 'stg_surveys') }}
),

-- Borders are known only for a country whose regions are listed: a region's for a known round, or if they have
-- never changed.
borders as (
    select country, region, list(recode) as recodes, count(boundary_note) = 0 as never_changed
    from {{ ref('proxdet', 'region_codes') }}
    group by all
)

select
    estimates.population_key,
    estimates.method_key,
    against.is_pooled as against_pooled,
    coalesce(pooled.pooled, estimates.pooled) as pooled,
    {%- for column in ['tfr_observed', 'total_abortion_rate'] + proxdet.factors().values() | list %}
        if(pooled.pooled, pooled.{{ column }}, estimates.{{ column }}) as {{ column }},
    {%- endfor %}
    {%- for column in [
        'survey_id', 'area_level', 'area', 'boundary_note', 'is_named_by_code', 'reliability', 'ca_basis',
        'abortion_source', 'abortion_origin', 'abortion_figure', 'abortion_provenance', 'cm_origin', 'cc_origin',
        'ci_origin', 'ci_topics', 'exposure', 'parent_area',
    ] %}
        estimates.{{ column }},
    {%- endfor %}
    coalesce(questions.asked, []) as asked,
    coalesce(questions.unasked, []) as unasked,
    surveys.year,
    surveys.window_months,
    (
        select max(earlier.year) from surveys as earlier
        where earlier.series = surveys.series and earlier.year < surveys.year
    ) as previous_year,
    case estimates.area_level
        when 'national'
            then
                surveys.total_name = surveys.nation
                and surveys.country in (select listed.country from borders as listed)
        when 'region' then borders.never_changed or list_contains(borders.recodes, surveys.recode)
    end as has_known_borders
from {{ ref('proxdet', 'int_estimates') }} as estimates
cross join (values (false), (true)) as against (is_pooled)
inner join surveys on estimates.survey_id = surveys.survey_id
left join {{ ref('proxdet', 'int_who_was_asked') }} as questions on estimates.survey_id = questions.survey_id
left join borders on surveys.country = borders.country and estimates.area = borders.region
left join {{ ref('proxdet', 'int_results') }} as pooled
    on
        estimates.population_key = pooled.population_key and estimates.method_key = pooled.method_key
        and pooled.variant = 'pooled' and against.is_pooled
