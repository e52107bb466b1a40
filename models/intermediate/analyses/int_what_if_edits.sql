-- The edits of the grid behind the report's sliders: one lever at a time, for each nation and region.
with steps as (
    select
        lever,
        round(step * unnest(generate_series(round(lowest / step)::integer, round(highest / step)::integer)), 9) as step
    from {{ ref('proxdet', 'what_if_steps') }}
),

points as (
    select
        estimates.population_key,
        estimates.method_key,
        steps.lever,
        steps.step,
        steps.lever in ('married', 'abortion_rate') or (steps.lever = 'prevalence' and estimates.prevalence is null)
            as is_relative,
        if(is_relative, { 'times': 1 + steps.step, 'plus': 0 }, { 'times': 1, 'plus': steps.step }) as edit
    from {{ ref('proxdet', 'int_estimates') }} as estimates
    cross join steps
    where
        estimates.dimension = 'total' and estimates.area_level != 'district' and estimates.implied_fecundity > 0
        -- Reported, residual and assumed abortions are no measure of their level.
        and (steps.lever != 'abortion_rate' or estimates.abortion_source not in ('reported', 'residual', 'none'))
)

select
    * exclude (edit),
    {%- for lever in ['married', 'prevalence', 'infecundable_months', 'abortion_rate'] %}
        case when lever = '{{ lever }}' then edit end as {{ lever }},
    {%- endfor %}
    [1, 1, 1, 1, 1, 1, 1] as married_ages,
    lever = 'unmet_need' as meets_unmet_need
from points
