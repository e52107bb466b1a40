{% set columns = proxdet.factors().values() %}
with estimates as (
    select * from {{ ref('int_estimates') }}
),

-- A subgroup whose ages are pooled is compared with its total pooled the same way.
pairs as (
    select
        own.* replace (
            {{ proxdet.worse_reliability('own.reliability', 'totals.reliability') }} as reliability,
            {{ proxdet.notes_of_both('own', '', 'totals', 'the total: ') }} as notes
        ),
        totals.population_id as total_population_id,
        {%- for column in ['tfr_observed', 'total_abortion_rate'] + columns | list %}
            figures.{{ column }} as total_{{ column }},
        {%- endfor %}
        {{ proxdet.abortion_is_measured('own', 'totals') }} as abortion_is_measured,
        own.ci_origin = totals.ci_origin as ci_is_comparable,
        if(totals.abortion_source != own.abortion_source, ['total_has_other_source'], []) as pair_flags,
        ': ' || totals.abortion_source as detail
    from estimates as own
    inner join estimates as totals on own.total_key = totals.population_key and own.method_key = totals.method_key
    inner join {{ ref('int_results') }} as figures
        on
            own.total_key = figures.population_key and own.method_key = figures.method_key
            and figures.variant = if(own.pooled, 'pooled', 'estimate')
    where own.implied_fecundity > 0 and figures.implied_fecundity > 0
),

terms as (
    select
        pairs.*,
        items.place,
        items.factor,
        births_from_change(
            {{ proxdet.picked(columns, 'pairs.total_') }}, {{ proxdet.picked(columns, 'pairs.') }},
            pairs.total_tfr_observed, pairs.tfr_observed
        ) as births,
        errors.standard_error,
        errors.margin_above as margin,
        flatten([
            pairs.pair_flags, errors.flags,
            {{ proxdet.unmeasured_flags('items.factor') }},
            {{ proxdet.opposing_flags('pairs.total_abortion_rate - pairs.total_total_abortion_rate') }}
        ]) as flags
    from pairs
    cross join {{ proxdet.as_rows(proxdet.factors(), 'factor') }}
    left join {{ ref('int_errors') }} as errors
        on
            pairs.population_key = errors.population_key and pairs.total_key = errors.base_key
            and pairs.method_key = errors.method_key and items.column_name = errors.measure
)

select
    {{ proxdet.population_columns() }},
    method,
    total_population_id,
    factor,
    tfr_observed,
    total_tfr_observed as total_tfr,
    {{ proxdet.comparison_columns('population_key, method_key') }},
    reliability,
    {{ proxdet.flag_columns('terms.flags', 'terms.notes', 'detail') }}
from terms
order by population_key, method_key, place
