-- Each population's outside abortion rate per woman a year, with its range. Subgroups and ages take the rate in
-- proportion to their women with unmet need per woman.
with populations as (
    select * from {{ ref('proxdet', 'int_population_inputs') }}
),

-- A summary table that lacks the figure for all ages gives it as the mean of its age groups.
need as (
    select
        population_key,
        [unmet_need_by_age[age] * married_by_age[age] for age in range(1, 8)] as by_age,
        coalesce(
            need_per_woman,
            list_sum([by_age[age] * women_unweighted_by_age[age] for age in range(1, 8)])
            / nullif(list_sum(women_unweighted_by_age), 0),
            list_avg(by_age)
        ) as per_woman,
        case when list_count(by_age) = 7 and per_woman > 0 then [at_age / per_woman for at_age in by_age] end as pattern
    from populations
),

scaled as (
    select
        populations.population_key,
        rates.* exclude (population_key),
        case when rates.is_areas_rate then own.per_woman / nullif(area.per_woman, 0) end as relative_need,
        coalesce(nation.pattern, area.pattern) as abortion_pattern
    from populations
    inner join need as own on populations.population_key = own.population_key
    left join need as area on populations.area_key = area.population_key
    left join populations as totals on populations.area_key = totals.population_key
    left join need as nation on totals.nation_key = nation.population_key
    left join {{ ref('proxdet', 'int_area_abortion_rates') }} as rates
        on populations.population_key = rates.population_key
)

select
    population_key,
    abortions_per_1000 * coalesce(relative_need, 1) / 1000 as abortion_rate,
    lower * coalesce(relative_need, 1) / 1000 as lowest_rate,
    upper * coalesce(relative_need, 1) / 1000 as highest_rate,
    abortion_pattern,
    relative_need is not null as rate_follows_need,
    rate_source,
    is_borrowed,
    case when is_own then origin end as origin,
    abortions_per_1000,
    printf('%g per 1,000 women (%s)', abortions_per_1000, description) || case
        when not is_areas_rate then ''
        when relative_need is null then ', not scaled to the subgroup'
        else ', scaled by the subgroup''s unmet need'
    end as rate_detail,
    concat(
        printf('%g', abortions_per_1000),
        -- A rate that nobody published says so.
        ' (' || nullif(regexp_extract(description, '^implied for [^,]+'), '') || ')',
        if(relative_need is null, '', ', scaled by need')
    ) as rate_in_brief,
    provenance,
    printf('%.3g to %.3g', lower, upper) || if(has_borrowed_range, ', in proportion to the nation''s', '')
        as range_detail
from scaled
