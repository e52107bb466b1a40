-- The women who were interviewed, so an ever-married sample takes no all-women factor.
with women as not materialized (
    select * from {{ ref('proxdet', 'int_women') }}
    where age_position between 1 and 7
),

statuses as (
    select
        survey_id,
        age_position,
        case when in_union then 2 when ever_in_union then 3 when not ever_in_union then 1 end as union_position,
        count(*) as women,
        sum(weight) as weight
    from women
    group by all
),

profiles as (
    select survey_id, profile, count(*) as women, sum(weight) as weight
    from women
    group by all
),

-- The regions, and the nation's subgroups. A variable of the user's may have the name of one of our characteristics.
categories as (
    select
        survey_id,
        case
            when area_level = 'region' then 'region'
            when dimension in ('age_group', 'union', 'region') then dimension || '_in_file'
            else dimension
        end as characteristic,
        if(area_level = 'region', 'region', dimension_label) as characteristic_label,
        if(area_level = 'region', area, category) as category,
        if(area_level = 'region', area, category_label) as category_label,
        population_key as position,
        min(if(area_level = 'region', 0, population_key)) over (partition by survey_id, area_level, dimension) as place,
        profiles
    from {{ ref('proxdet', 'int_populations') }}
    where (area_level = 'region' and dimension = 'total') or (area_level = 'national' and dimension != 'total')
),

characteristics as (
    select distinct survey_id, characteristic, characteristic_label, place from categories
),

members as (
    select * exclude (profiles), unnest(profiles) as profile from categories
),

answers as (
    select
        statuses.survey_id,
        'age_group' as characteristic,
        'age' as characteristic_label,
        -2 as place,
        ages.age_group as category,
        ages.age_group as category_label,
        ages.age_position as position,
        statuses.women,
        statuses.weight
    from statuses
    inner join {{ ref('proxdet', 'fecundity') }} as ages on statuses.age_position = ages.age_position
    union all
    select
        survey_id,
        'union' as characteristic,
        'marital status' as characteristic_label,
        -1 as place,
        ['never', 'current', 'former'][union_position] as category,
        ['never in a union', 'in a union', 'formerly in a union'][union_position] as category_label,
        union_position as position,
        women,
        weight
    from statuses
    qualify count(union_position) over (partition by survey_id) > 0
    union all
    select
        characteristics.*,
        members.category,
        members.category_label,
        members.position,
        profiles.women,
        profiles.weight
    from profiles
    inner join characteristics on profiles.survey_id = characteristics.survey_id
    left join members on profiles.profile = members.profile and characteristics.characteristic = members.characteristic
),

counts as (
    select
        survey_id,
        characteristic,
        characteristic_label,
        place,
        coalesce(category, 'no answer') as answer,
        coalesce(min(category_label), 'no answer') as answer_label,
        min(position) as first_position,
        sum(women)::bigint as women_unweighted,
        sum(weight) as total_weight
    from answers
    group by all
)

select
    counts.survey_id,
    counts.characteristic,
    counts.answer as category,
    counts.women_unweighted,
    counts.total_weight / sum(counts.total_weight) over whole * sum(counts.women_unweighted) over whole
        as women_weighted,
    100 * counts.total_weight / sum(counts.total_weight) over whole as women_pct,
    counts.characteristic_label,
    counts.answer_label as category_label,
    row_number() over (partition by counts.survey_id order by counts.place, counts.first_position) as position,
    surveys.source,
    surveys.ever_married as is_ever_married_sample
from counts
inner join {{ ref('proxdet', 'stg_surveys') }} as surveys on counts.survey_id = surveys.survey_id
window whole as (partition by counts.survey_id, counts.characteristic)
order by counts.survey_id, position
