-- For each estimate, the same population in the latest earlier round that has all four indices by the same method, and
-- in the first such round, if that is another. A study's published rounds pair only with each other.
with named as (
    select
        populations.population_key,
        populations.survey_id,
        surveys.series,
        surveys.year,
        -- A series has one nation, by whichever name. Our middle group of wealth is not a table's middle of five.
        if(populations.area_level = 'district', populations.parent_area, '') as region,
        if(populations.area_level = 'national' and populations.area = surveys.nation, '', populations.area) as name,
        lower(concat_ws(
            '|', populations.area_level, populations.dimension, populations.category,
            populations.dimension = 'wealth' and populations.is_built_in
        )) as subgroup
    from {{ ref('proxdet', 'int_populations') }} as populations
    inner join {{ ref('proxdet', 'stg_surveys') }} as surveys on populations.survey_id = surveys.survey_id
),

keyed as (
    select *, concat_ws('|', {{ proxdet.place_key('region') }}, {{ proxdet.place_key('name') }}) as loose_key
    from named
),

-- Where any round has two places that only accents or punctuation tell apart, they are matched as they are spelt.
alike as (
    select distinct series, loose_key
    from keyed
    qualify count(*) over (partition by survey_id, subgroup, loose_key) > 1
),

complete as (
    select
        results.population_key,
        results.method_key,
        keyed.series,
        keyed.year,
        keyed.subgroup || '|'
        || if(alike.loose_key is null, keyed.loose_key, lower(keyed.region || '|' || keyed.name)) as place
    from {{ ref('proxdet', 'int_results') }} as results
    inner join keyed on results.population_key = keyed.population_key
    left join alike on keyed.series = alike.series and keyed.loose_key = alike.loose_key
    where results.variant = 'estimate' and results.implied_fecundity > 0
)

select
    later.population_key,
    later.method_key,
    earlier.population_key as base_key,
    case earlier.year
        when max(earlier.year) over rounds then 'previous_round'
        when min(earlier.year) over rounds then 'first_round'
    end as kind
from complete as later
inner join complete as earlier
    on
        later.series = earlier.series and later.year > earlier.year
        and later.method_key = earlier.method_key and later.place = earlier.place
window rounds as (partition by later.population_key, later.method_key)
qualify kind is not null
