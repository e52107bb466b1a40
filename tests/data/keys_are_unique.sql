{% set run = 'population_id, method' %}
{% set keys = {
    'surveys': 'survey_id',
    'boundaries': 'survey_id, area_level, shape_number',
    'population_inputs': 'population_id',
    'age_inputs': 'population_id, age_group',
    'method_mix': 'population_id, contraceptive',
    'indicators': 'population_id, measure',
    'indicator_fit': 'survey_id, method, measure',
    'method_inputs': run ~ ', age_group',
    'indices': run,
    'age_indices': run ~ ', age_group',
    'contributions': run ~ ', determinant',
    'uncertainty': run ~ ', measure',
    'age_uncertainty': run ~ ', age_group, measure',
    'change_exact': run ~ ', earlier_survey_id, factor',
    'change_proportional': run ~ ', earlier_survey_id, determinant',
    'comparisons': run ~ ', kind, base_population_id, factor',
    'projection_fit': 'survey_id, method, projection',
    'gap_to_total': run ~ ', factor',
    'projections': run ~ ', earlier_survey_id, projection',
    'age_projections': run ~ ', earlier_survey_id, age_group',
    'fertility_cascade': run,
    'target_prevalence': run,
    'fecundity_sensitivity': run ~ ', total_fecundity',
    'method_range': 'population_id, determinant',
    'model_fit': 'survey_id, source, method',
    'model_fit_by_age': 'survey_id, source, method, age_group',
    'region_groups': 'survey_id, method, group_kind, group_name',
    'scenarios': run ~ ', scenario',
    'published_comparison': run ~ ', age_group, measure, printed_in',
    'flags': run ~ ', code',
    'official_figures': 'population_id, measure',
    'what_if': run ~ ', lever, step',
    'flag_wording': 'code',
    'methods': 'method',
    'effectiveness': 'effectiveness_table, contraceptive, age_group',
    'abortion_rates': 'country, year, level, area',
} %}
{% for table, key in keys.items() %}
    select '{{ table }}' as table_name, concat_ws(', ', {{ key }}) as repeated_key
    from {{ ref('proxdet', table) }}
    group by {{ key }}
    having count(*) > 1
    {{ 'union all' if not loop.last }}
{% endfor %}
