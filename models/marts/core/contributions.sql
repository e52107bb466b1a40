with shares as (
    select
        *,
        unnest([
            {%- for determinant, index in proxdet.determinants().items() %}
                {
                    'place': {{ loop.index }}, 'determinant': '{{ determinant }}', 'index_value': {{ index }},
                    'share_pct': share_{{ determinant }}
                }{{ ',' if not loop.last }}
            {%- endfor %}
        ], recursive := true)
    from {{ ref('int_estimates') }}
),

compared as (
    select
        *,
        case
            when area_level != 'national'
                then share_pct - any_value(share_pct) filter (where area_level = 'national')
                    over (partition by survey_id, method, dimension, category, determinant)
        end as points_from_nation
    from shares
)

select
    {{ proxdet.population_columns() }},
    method,
    determinant,
    index_value,
    1 - index_value as inhibiting_effect,
    share_pct,
    share_pct / 100 * (total_fecundity - tfr_predicted) as births_averted,
    points_from_nation,
    abs(points_from_nation) > {{ proxdet.constant('share_gap_points') }} as differs_from_nation,
    reliability,
    notes
from compared
where index_value is not null
order by population_key, method_key, place
