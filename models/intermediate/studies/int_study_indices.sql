{{ config(materialized='ephemeral') }}

-- Each population's indices, and what goes into and follows from them.
with estimates as (
    select * from {{ ref('proxdet', 'int_study_estimates') }}
),

shipped_rates as (
    select area, abortions_per_1000 from {{ ref('proxdet', 'abortion_rates') }}
    where basis = 'published'
)

select
    estimates.population_id,
    estimates.method,
    unnest(map_entries(map {
        {%- for column in proxdet.index_columns() + [
            'tfr_predicted', 'implied_fecundity', 'total_abortion_rate', 'women_unweighted',
        ] %}
            '{{ column }}': estimates.{{ column }},
        {%- endfor %}
        {%- for determinant in proxdet.determinants() %}
            'share_{{ determinant }}_pct': estimates.share_{{ determinant }},
        {%- endfor %}
        {%- for column in [
            'tfr', 'amenorrhea_months', 'median_amenorrhea_months', 'median_abstinence_months',
            'median_insusceptible_months', 'median_breastfeeding_months',
        ] %}
            '{{ column }}': inputs.{{ column }},
        {%- endfor %}
        'residual': estimates.tfr_predicted - estimates.tfr_observed,
        'contraceptive_prevalence_pct': 100 * estimates.prevalence,
        'use_times_effectiveness': estimates.prevalence * estimates.effectiveness,
        'total_marital_fertility': cascades.total_marital_fertility,
        'total_natural_fertility': cascades.total_natural_fertility,
        'prevalence_for_replacement_pct': 100 * {{ proxdet.prevalence_needed('estimates', 2.1) }},
        'ca_from_abortion_rate': index_abortion(
            estimates.tfr_observed,
            {{ proxdet.formula_constant('reproductive_years', 'estimates.source') }}
            * shipped_rates.abortions_per_1000 / 1000,
            estimates.births_averted_per_abortion
        )
    }), recursive := true)
from estimates
inner join {{ ref('proxdet', 'int_population_inputs') }} as inputs on estimates.population_key = inputs.population_key
left join {{ ref('proxdet', 'fertility_cascade') }} as cascades
    on estimates.population_id = cascades.population_id and estimates.method = cascades.method
left join shipped_rates on estimates.area = shipped_rates.area
