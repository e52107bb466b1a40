{% set columns = proxdet.factors().values() %}
-- The surveys are independent: each is jackknifed with the other held at its estimate, and the variances add.
with errors as (
    select * from {{ ref('int_errors') }}
    where base_key is not null
),

parts as (
    select
        pairs.*,
        items.place,
        items.factor,
        {{ proxdet.picked(columns, 'pairs.earlier_') }} as earlier_value,
        {{ proxdet.picked(columns, 'pairs.') }} as later_value,
        births_from_change(earlier_value, later_value, pairs.earlier_tfr_observed, pairs.tfr_observed) as births,
        sqrt(earlier.standard_error ** 2 + later.standard_error ** 2) as standard_error,
        sqrt(earlier.reach_above ** 2 + later.reach_above ** 2) as reach,
        flatten([
            pairs.pair_flags, earlier.flags, later.flags,
            {{ proxdet.unmeasured_flags('items.factor') }}
        ]) as flags
    from {{ ref('int_round_pairs') }} as pairs
    cross join {{ proxdet.as_rows(proxdet.factors(), 'factor') }}
    left join errors as earlier
        on
            pairs.population_key = earlier.population_key and pairs.earlier_population_key = earlier.base_key
            and pairs.method_key = earlier.method_key and items.column_name = earlier.measure
    left join errors as later
        on
            pairs.earlier_population_key = later.population_key and pairs.population_key = later.base_key
            and pairs.method_key = later.method_key and items.column_name = later.measure
)

select
    {{ proxdet.population_columns() }},
    method,
    earlier_survey_id,
    earlier_population_id,
    factor,
    earlier_value,
    later_value,
    earlier_tfr_observed as earlier_tfr,
    tfr_observed as later_tfr,
    {{ proxdet.comparison_columns('population_key, earlier_population_key, method_key') }},
    borders_changed,
    reliability,
    {{ proxdet.flag_columns('parts.flags', 'round_notes', 'detail') }}
from parts
order by population_key, earlier_population_key, method_key, place
