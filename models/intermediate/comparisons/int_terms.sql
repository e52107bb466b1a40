{% set columns = proxdet.factors().values() %}
-- The one model of comparisons: each factor's term of a pair's difference in TFR, L ln(C2 / C1), with its intervals.
with errors as (
    select * from {{ ref('proxdet', 'int_errors') }}
    where base_key is not null
),

terms as (
    select
        pairs.pair_key,
        items.place,
        items.factor,
        items.column_name,
        {{ proxdet.picked(columns, 'pairs.base_') }} as base_value,
        {{ proxdet.picked(columns, 'pairs.') }} as value,
        births_from_change(base_value, value, pairs.base_tfr_observed, pairs.tfr_observed) as births,
        if(pairs.drops_abortion and items.factor = 'abortion', 0 * errors.standard_error, errors.standard_error)
            as standard_error,
        errors.margin_above as margin,
        pairs.tfr_observed - pairs.base_tfr_observed as tfr_difference,
        tfr_errors.standard_error as tfr_standard_error,
        flatten([
            pairs.pair_flags, errors.flags, {{ proxdet.unmeasured_flags('items.factor') }},
            {{ proxdet.flags_where({
                'abortion_term_opposes_rate': "items.factor = 'abortion' and pairs.abortion_is_measured"
                ~ " and (pairs.total_abortion_rate - pairs.base_total_abortion_rate) * births > 1e-12",
                'unexplained_holds_abortion': "items.factor = 'implied_fecundity' and pairs.drops_abortion",
            }) }}
        ]) as flags
    from {{ ref('proxdet', 'int_compared') }} as pairs
    cross join {{ proxdet.as_rows(proxdet.factors(), 'factor') }}
    left join errors
        on
            pairs.population_key = errors.population_key and pairs.base_key = errors.base_key
            and pairs.method_key = errors.method_key
            and errors.measure = if(
                pairs.drops_abortion and items.factor = 'implied_fecundity',
                'fecundity_with_abortion',
                items.column_name
            )
    left join errors as tfr_errors
        on
            pairs.population_key = tfr_errors.population_key and pairs.base_key = tfr_errors.base_key
            and pairs.method_key = tfr_errors.method_key and tfr_errors.measure = 'tfr_observed'
)

select
    terms.* exclude (margin, column_name),
    len([code for code in terms.flags if ends_with(code, '_not_measured')]) = 0 as is_measured,
    case when is_measured then births - margin end as lower,
    case when is_measured then births + margin end as upper,
    case when is_measured then births - if(ranges.below is null, margin, {{ proxdet.in_squares('ranges.below') }}) end
        as lower_overall,
    case when is_measured then births + if(ranges.above is null, margin, {{ proxdet.in_squares('ranges.above') }}) end
        as upper_overall,
    case when births < 0 then 'lowered' when births > 0 then 'raised' else 'unchanged' end as direction,
    100 * births / nullif(sum(births) over (partition by terms.pair_key, sign(births)), 0) as share_of_direction_pct,
    {{ proxdet.excludes_zero('lower_overall', 'upper_overall') }} as is_significant,
    case
        when is_measured and terms.factor != 'implied_fecundity'
            then row_number() over (
                partition by terms.pair_key, is_measured, terms.factor = 'implied_fecundity'
                order by abs(births) desc, terms.place asc
            )
    end as size_rank,
    {{ proxdet.tfr_interval() }},
    births + ranges.at_lowest_rate as births_at_lowest_rate,
    births + ranges.at_highest_rate as births_at_highest_rate
from terms
left join {{ ref('proxdet', 'int_term_ranges') }} as ranges
    on terms.pair_key = ranges.pair_key and terms.place = ranges.place
