-- The outside abortion rate that each population takes, per 1,000 women: the user's wins, and then the most local.
with populations as (
    select * from {{ ref('proxdet', 'int_population_inputs') }}
),

-- The rate in a summary table's row is the user's for that population, and for a whole area for all within it.
from_tables as (
    select
        survey_id,
        case when area_level != 'national' then area end as area,
        case when area_level = 'district' then parent_area end as parent_area,
        abortion_rate as abortions_per_1000,
        abortion_rate_lower as lower,
        abortion_rate_upper as upper,
        case when dimension != 'total' then population_key end as subgroup_key,
        if(dimension = 'total', 0, -9) as precedence
    from populations
    where abortion_rate is not null
),

given as (
    select * from from_tables
    union all by name
    select *, 1 as precedence from {{ proxdet.input_table('abortion_rates') }}
),

rates as (
    select
        * replace (
            precedence + case when parent_area is not null then 0 when area is not null then 2 else 4 end as precedence
        ),
        case when parent_area is not null then 'district' when area is not null then 'state' else 'national' end
            as level,
        'user_rate' as rate_source,
        'the user' as origin,
        'the user' as provenance,
        'given by the user' as description
    from given
    union all by name
    select
        *,
        level || '_rate' as rate_source,
        5 + list_position(['state', 'zone', 'national'], level) as precedence
    from {{ ref('proxdet', 'stg_abortion_rates') }}
)

select
    populations.population_key,
    rates.* exclude (survey_id, area, parent_area, level, precedence, subgroup_key),
    rates.subgroup_key is null and populations.dimension != 'total' as is_areas_rate,
    rates.rate_source = 'national_rate' and surveys.is_part as is_borrowed,
    not is_areas_rate and not is_borrowed and replace(rates.level, 'state', 'region') = populations.area_level as is_own
from populations
inner join {{ ref('proxdet', 'stg_surveys') }} as surveys on populations.survey_id = surveys.survey_id
inner join rates on populations.survey_id = rates.survey_id
where
    coalesce(rates.subgroup_key, populations.population_key) = populations.population_key
    and case rates.level
        when 'national' then true
        when 'zone' then rates.area = populations.zone
        when 'state' then rates.area = populations.region
        else
            populations.area_level = 'district'
            and rates.parent_area = populations.region and rates.area = populations.area
    end
qualify row_number() over (partition by populations.population_key order by rates.precedence) = 1
