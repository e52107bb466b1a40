with changes as (
    select
        *,
        tfr_observed / earlier_tfr_observed - 1 as tfr_change,
        unnest([
            {%- for determinant, index in proxdet.determinants().items() %}
                {
                    'place': {{ loop.index }}, 'determinant': '{{ determinant }}',
                    'proportional_change': {{ index }} / earlier_{{ index }} - 1
                }{{ ',' if not loop.last }}
            {%- endfor %}
        ], recursive := true)
    from {{ ref('int_round_pairs') }}
),

summed as (
    select
        *,
        sum(proportional_change) over (partition by population_key, earlier_population_key, method_key)
            as sum_of_changes
    from changes
)

select
    {{ proxdet.population_columns() }},
    method,
    earlier_survey_id,
    determinant,
    proportional_change,
    100 * proportional_change / nullif(sum_of_changes, 0) as share_of_sum_pct,
    sum_of_changes,
    tfr_change,
    tfr_change - sum_of_changes as interaction,
    borders_changed,
    reliability,
    notes
from summed
order by population_key, earlier_population_key, method_key, place
