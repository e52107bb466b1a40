-- Each estimate beside the same population's and method's estimate in the country's previous round.
-- A study's published rounds pair only with each other.
with surveys as (
    select * from {{ ref('stg_surveys') }}
),

rounds as (
    select
        later.survey_id,
        later.year,
        earlier.survey_id as earlier_survey_id,
        earlier.year as earlier_year,
        earlier.recode is null or later.recode is null as has_unknown_round
    from surveys as later
    inner join surveys as earlier on later.series = earlier.series and later.year > earlier.year
    qualify earlier.year = max(earlier.year) over (partition by later.survey_id)
),

estimates as (
    select * from {{ ref('int_estimates') }}
),

changed_regions as (
    select distinct region from {{ ref('region_codes') }}
    where boundary_note is not null
)

select
    later.population_key,
    later.method_key,
    {{ proxdet.population_columns('later') }},
    later.method,
    rounds.earlier_survey_id,
    rounds.earlier_year,
    rounds.year,
    earlier.population_key as earlier_population_key,
    {%- for column in ['tfr_observed', 'cm', 'cc', 'ca', 'ci', 'implied_fecundity'] %}
        earlier.{{ column }} as earlier_{{ column }},
        later.{{ column }},
    {%- endfor %}
    case
        when later.area_level = 'district' then null
        when rounds.has_unknown_round and changed_regions.region is not null then null
        else (later.boundary_note is distinct from earlier.boundary_note)
    end as borders_changed,
    {{ proxdet.worse_reliability('earlier.reliability', 'later.reliability') }} as reliability,
    nullif(concat_ws(
        '; ',
        case
            when borders_changed then 'the borders changed between the rounds'
            when borders_changed is null then 'matched by name: the borders may have changed'
        end,
        case
            when earlier.abortion_source != later.abortion_source
                then printf('the source of Ca changed from %s to %s', earlier.abortion_source, later.abortion_source)
        end,
        case when earlier.pooled != later.pooled then 'ages are pooled in one round only' end,
        case
            when earlier.notes = later.notes then later.notes
            else nullif(concat_ws('; ', 'earlier round: ' || earlier.notes, 'later round: ' || later.notes), '')
        end
    ), '') as notes
from rounds
inner join estimates as later on rounds.survey_id = later.survey_id
inner join estimates as earlier
    on
        rounds.earlier_survey_id = earlier.survey_id
        and later.method = earlier.method
        and later.area_level = earlier.area_level
        and lower(later.area) = lower(earlier.area)
        and lower(coalesce(later.parent_area, '')) = lower(coalesce(earlier.parent_area, ''))
        and later.dimension = earlier.dimension
        and lower(later.category) = lower(earlier.category)
left join changed_regions on later.area_level = 'region' and later.area = changed_regions.region
where earlier.implied_fecundity > 0 and later.implied_fecundity > 0
