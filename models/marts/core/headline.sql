{% set indices, shares = proxdet.index_columns(), proxdet.share_columns() %}
{% set measures = ['tfr_observed'] + indices + shares %}
-- A survey of part of a country bears that part's name, so that two provinces never add up to a nation in a chart.
with surveys as (
    select
        survey_id,
        year,
        headline_method,
        if(starts_with(covers, country_name || ', '), country_name, covers) as place,
        if(country is null and place = country_name, survey_id, place) as country_label
    from {{ ref('proxdet', 'surveys') }}
),

estimates as (
    select
        indices.*,
        surveys.country_label as country,
        surveys.year,
        coalesce(indices.reliability != 'suppress', true) as is_shown,
        -- A residual or a count of reports that leaves Ca at 1 has found no abortion, though there may be some.
        indices.abortion_source in ('none', 'residual', 'reported') and indices.ca = 1 as is_abortion_unmeasured
    from {{ ref('proxdet', 'indices') }} as indices
    inner join surveys on indices.survey_id = surveys.survey_id and indices.method = surveys.headline_method
),

shown as (
    select * from estimates
    where is_shown
),

shares as (
    select
        {%- for name in proxdet.determinants() %}
            any_value(parts.share_pct) filter (where parts.determinant = '{{ name }}') as share_{{ name }}_pct,
        {%- endfor %}
        shown.population_id
    from shown
    inner join {{ ref('proxdet', 'contributions') }} as parts using (population_id, method)
    where parts.determinant != 'abortion' or shown.is_abortion_unmeasured is not true
    group by shown.population_id
),

-- An index that was not computed has no interval, and nor has a figure that nothing moves.
bounds as (
    select
        shown.population_id,
        errors.measure,
        errors.lower_overall,
        errors.upper_overall,
        errors.row_flags,
        errors.upper_overall - errors.lower_overall >= 1e-12
        and case errors.measure
            {%- for index in indices %}
                when '{{ index }}' then shown.{{ index }}_basis = 'computed'
            {%- endfor %}
            when 'share_abortion' then shown.is_abortion_unmeasured is not true
            else true
        end as has_interval
    from shown
    inner join {{ ref('proxdet', 'uncertainty') }} as errors using (population_id, method)
    where list_contains({{ measures }}, errors.measure)
),

intervals as (
    select
        population_id,
        {%- for measure in measures %}
            {%- for end in ['lower', 'upper'] %}
                any_value({{ end }}_overall) filter (where has_interval and measure = '{{ measure }}')
                    as {{ measure ~ '_' ~ end ~ ('_pct' if measure in shares else '') }},
            {%- endfor %}
        {%- endfor %}
        string_split(string_agg(distinct row_flags, ' '), ' ') as codes
    from bounds
    group by population_id
),

-- Other notes may quote a figure, so a masked row has only the reason for its mask.
masks as (
    select population_id, min(message) as reason
    from {{ ref('proxdet', 'flags') }}
    where code in ('too_few_women', 'chosen_by_outcome')
    group by population_id
),

figures as (
    select
        {{ proxdet.population_columns('estimates') }},
        estimates.country,
        estimates.year,
        estimates.method,
        {%- for name in ['tfr_observed'] + indices %}
            shown.{{ name }},
        {%- endfor %}
        shares.* exclude (population_id),
        intervals.* exclude (population_id, codes),
        estimates.reliability,
        {{ proxdet.flag_columns('intervals.codes', 'if(estimates.is_shown, estimates.notes, masks.reason)') }}
    from estimates
    left join shown using (population_id)
    left join shares using (population_id)
    left join intervals using (population_id)
    left join masks using (population_id)
)

select figures.* exclude (row_flags)
from figures
inner join {{ ref('proxdet', 'population_inputs') }} as populations using (population_id)
order by populations.sort_order
