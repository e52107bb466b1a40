with estimates as (
    select * from {{ ref('int_estimates') }}
    where implied_fecundity > 0
),

-- A subgroup is compared with its area, a district with its region, and a region with the nation.
addressed as (
    select
        *,
        case when dimension != 'total' then area_level when area_level = 'district' then 'region' else 'national' end
            as total_level,
        case when dimension != 'total' then area else parent_area end as total_area,
        case when dimension != 'total' and area_level = 'district' then parent_area else '' end as total_parent
    from estimates
    where dimension != 'total' or area_level != 'national'
),

parts as (
    select
        own.*,
        totals.population_id as total_population_id,
        totals.tfr_observed as total_tfr,
        totals.abortion_source as total_abortion_source,
        {{ proxdet.worse_reliability('own.reliability', 'totals.reliability') }} as joint_reliability,
        unnest([
            {%- for factor, column in proxdet.factors().items() %}
                {
                    'place': {{ loop.index }}, 'factor': '{{ factor }}',
                    'births': births_from_change(
                        totals.{{ column }}, own.{{ column }}, totals.tfr_observed, own.tfr_observed
                    )
                }{{ ',' if not loop.last }}
            {%- endfor %}
        ], recursive := true)
    from addressed as own
    inner join estimates as totals
        on
            own.survey_id = totals.survey_id
            and own.method = totals.method
            and own.total_level = totals.area_level
            and own.total_area = totals.area
            and own.total_parent = case when totals.area_level = 'district' then totals.parent_area else '' end
    where totals.dimension = 'total'
)

select
    {{ proxdet.population_columns() }},
    method,
    total_population_id,
    factor,
    tfr_observed,
    total_tfr,
    births,
    case when births < 0 then 'lowered' when births > 0 then 'raised' else 'unchanged' end as direction,
    {{ proxdet.share_of_direction('births', 'population_key, method_key') }} as share_of_direction_pct,
    joint_reliability as reliability,
    nullif(concat_ws(
        '; ',
        case when pooled then 'the total''s ages are not pooled, which makes part of the gap' end,
        case
            when total_abortion_source != abortion_source
                then 'the total''s Ca has another source: ' || total_abortion_source
        end,
        notes
    ), '') as notes
from parts
order by population_key, method_key, place
