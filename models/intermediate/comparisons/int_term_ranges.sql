{% set columns = proxdet.factors().values() %}

-- How far a term between two surveys moves when the model is run at the ends of the abortion rates' ranges.
-- `at_lowest_rate` and `at_highest_rate` take both rounds of a change to the same end, as if the source erred alike in
-- each. `below` and `above` are for sides that have their own rates, whose ranges are independent and add in squares.
with pairs as (
    select
        *,
        kind like '%round' as is_change,
        -- The births of a factor that is e times the base's.
        births_from_change(1, exp(1), base_tfr_observed, tfr_observed) as scale
    from {{ ref('proxdet', 'int_compared') }}
    where is_change or (abortion_is_measured and survey_id != base_survey_id)
),

logs as (
    select
        results.population_key,
        results.method_key,
        items.place,
        items.factor,
        {%- for variant in ['estimate', 'lowest_rate', 'highest_rate'] %}
            any_value(ln({{ proxdet.picked(columns, 'results.') }}))
            filter (where results.variant = '{{ variant }}') as {{ variant }},
        {%- endfor %}
        count(*) > 1 as has_range
    from {{ ref('proxdet', 'int_results') }} as results
    cross join {{ proxdet.as_rows(proxdet.factors(), 'factor') }}
    where
        results.variant != 'pooled' and results.implied_fecundity > 0
        and results.population_key in (select unnest([pairs.population_key, pairs.base_key]) from pairs)
    group by all
),

moves as (
    select
        *,
        coalesce(lowest_rate - estimate, 0) as to_lowest,
        coalesce(highest_rate - estimate, 0) as to_highest,
        -least(to_lowest, to_highest, 0) as down,
        greatest(to_lowest, to_highest, 0) as up
    from logs
),

terms as (
    select
        pairs.pair_key,
        pairs.is_change,
        pairs.drops_abortion,
        own.place,
        own.factor,
        pairs.scale * (own.to_lowest - base.to_lowest) as to_lowest,
        pairs.scale * (own.to_highest - base.to_highest) as to_highest,
        pairs.abortion_is_measured and own.down + own.up + base.down + base.up > 0 as widens,
        case when widens then pairs.scale * sqrt(own.down ** 2 + base.up ** 2) end as below,
        case when widens then pairs.scale * sqrt(own.up ** 2 + base.down ** 2) end as above
    from pairs
    inner join moves as own on pairs.population_key = own.population_key and pairs.method_key = own.method_key
    inner join moves as base
        on pairs.base_key = base.population_key and pairs.method_key = base.method_key and own.place = base.place
    where own.has_range or base.has_range
)

-- Where Ca = 1 is taken on both sides, implied fecundity holds abortion's move too.
select
    pair_key,
    place,
    {%- for end in ['lowest', 'highest'] %}
        case
            when not is_change then null
            when drops_abortion and factor = 'abortion' then 0
            when drops_abortion and factor = 'implied_fecundity'
                then sum(to_{{ end }}) filter (where factor in ('abortion', 'implied_fecundity')) over pair
            else to_{{ end }}
        end as at_{{ end }}_rate,
    {%- endfor %}
    below,
    above
from terms
window pair as (partition by pair_key)
