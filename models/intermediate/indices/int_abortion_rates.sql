-- Each population's outside abortion rate, per woman per year, and where it comes from.
with populations as (
    select * exclude (profiles) from {{ ref('int_populations') }}
),

surveys as (
    select * from {{ ref('stg_surveys') }}
    where source != 'published'
),

summaries as (
    select * from {{ ref('int_summary_inputs') }}
),

-- The rate in a summary table's row for a whole area counts as the user's rate for that area.
given as (
    select survey_id, area, parent_area, abortions_per_1000, 1 as precedence
    from {{ proxdet.input_table('abortion_rates') }}
    union all
    select
        populations.survey_id,
        case when populations.area_level != 'national' then populations.area end as area,
        case when populations.area_level = 'district' then populations.parent_area end as parent_area,
        summaries.abortion_rate as abortions_per_1000,
        0 as precedence
    from summaries
    inner join populations on summaries.population_key = populations.population_key
    where populations.dimension = 'total' and summaries.abortion_rate is not null
),

shipped as (
    select
        surveys.survey_id,
        rates.*
    from surveys
    inner join {{ ref('abortion_rates') }} as rates on surveys.country = rates.country
    where abs(surveys.year - rates.year) <= {{ proxdet.constant('abortion_rate_max_years') }}
    qualify rank() over (partition by surveys.survey_id order by abs(surveys.year - rates.year), rates.year) = 1
),

candidates as (
    select
        populations.population_key,
        given.abortions_per_1000,
        'user_rate' as rate_source,
        'given by the user' as origin,
        given.precedence + case when given.parent_area is not null then 0 when given.area is not null then 2 else 4 end
            as precedence
    from populations
    inner join given on populations.survey_id = given.survey_id
    where
        given.area is null
        or (given.parent_area is null and given.area = populations.region)
        or (
            populations.area_level = 'district'
            and given.parent_area = populations.region
            and given.area = populations.area
        )
    union all
    select
        populations.population_key,
        shipped.abortions_per_1000,
        shipped.level || '_rate' as rate_source,
        concat(
            shipped.basis, ' for ', shipped.area, case when shipped.level = 'zone' then ' zone' end, ', ', shipped.year
        )
            as origin,
        5 + list_position(['state', 'zone', 'national'], shipped.level) as precedence
    from populations
    inner join shipped on populations.survey_id = shipped.survey_id
    where
        shipped.level = 'national'
        or (shipped.level = 'state' and shipped.area = populations.region)
        or (shipped.level = 'zone' and shipped.area = populations.zone)
),

area_rates as (
    select * from candidates
    qualify row_number() over (partition by population_key order by precedence) = 1
),

need as (
    select
        population_key,
        sum(unmet_need) / nullif(sum(women), 0) as per_woman
    from {{ ref('int_population_counts') }}
    group by population_key
),

scaled as (
    select
        populations.population_key,
        populations.dimension,
        need.per_woman / nullif(
            any_value(need.per_woman) filter (where populations.dimension = 'total') over (
                partition by populations.survey_id, populations.area_level, populations.parent_area, populations.area
            ), 0
        ) as relative_need
    from populations
    left join need on populations.population_key = need.population_key
)

select
    scaled.population_key,
    coalesce(summaries.abortion_rate, area_rates.abortions_per_1000 * coalesce(scaled.relative_need, 1)) / 1000
        as abortion_rate,
    case when summaries.abortion_rate is not null then 'user_rate' else area_rates.rate_source end as rate_source,
    case
        when summaries.abortion_rate is not null
            then printf('abortion rate of %g per 1,000 women (given by the user)', summaries.abortion_rate)
        else
            printf('abortion rate of %g per 1,000 women (%s)', area_rates.abortions_per_1000, area_rates.origin)
            || case
                when scaled.dimension = 'total' then ''
                when scaled.relative_need is null then ', not scaled to the subgroup'
                else ', scaled by the subgroup''s unmet need'
            end
    end as rate_note
from scaled
left join area_rates on scaled.population_key = area_rates.population_key
left join summaries on scaled.population_key = summaries.population_key
