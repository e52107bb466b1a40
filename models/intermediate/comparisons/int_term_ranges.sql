{% set columns = proxdet.factors().values() %}

-- Where two surveys have abortion rates of their own: how far a term reaches when each side is run at both ends of its
-- range. The two ranges are independent, and add in squares.
with pairs as (
    select
        *,
        -- The births of a factor that is e times the base's.
        births_from_change(1, exp(1), base_tfr_observed, tfr_observed) as scale
    from {{ ref('proxdet', 'int_compared') }}
    where abortion_is_measured and survey_id != base_survey_id
),

logs as (
    select
        results.population_key,
        results.method_key,
        results.variant,
        items.place,
        ln({{ proxdet.picked(columns, 'results.') }}) as figure
    from {{ ref('proxdet', 'int_results') }} as results
    cross join {{ proxdet.as_rows(proxdet.factors(), 'factor') }}
    where
        results.variant != 'pooled' and results.implied_fecundity > 0
        and results.population_key in (select unnest([pairs.population_key, pairs.base_key]) from pairs)
),

ranges as (
    select
        population_key,
        method_key,
        place,
        any_value(figure) filter (where variant = 'estimate') - min(figure) as down,
        max(figure) - any_value(figure) filter (where variant = 'estimate') as up
    from logs
    group by all
)

select
    pairs.pair_key,
    own.place,
    pairs.scale * sqrt(own.down ** 2 + base.up ** 2) as below,
    pairs.scale * sqrt(own.up ** 2 + base.down ** 2) as above
from pairs
inner join ranges as own on pairs.population_key = own.population_key and pairs.method_key = own.method_key
inner join ranges as base
    on pairs.base_key = base.population_key and pairs.method_key = base.method_key and own.place = base.place
where own.down + own.up + base.down + base.up > 0
