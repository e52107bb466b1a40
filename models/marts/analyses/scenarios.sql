select
    {{ proxdet.population_columns('estimates') }},
    estimates.method,
    scenarios.scenario,
    {%- for index in proxdet.index_columns() %}
        scenarios.{{ index }},
    {%- endfor %}
    estimates.implied_fecundity,
    estimates.tfr_observed,
    scenarios.tfr_scenario,
    scenarios.tfr_scenario - estimates.tfr_observed as tfr_difference,
    estimates.reliability,
    {{ proxdet.flag_columns('scenarios.flags', 'notes.notes') }},
    scenarios.abortion_rate
from {{ ref('proxdet', 'int_scenarios') }} as scenarios
inner join {{ ref('proxdet', 'int_estimates') }} as estimates using (population_key, method_key)
{{ proxdet.join_notes('estimates') }}
where scenarios.scenario is not null
order by scenarios.scenario, estimates.population_key, estimates.method_key
