-- Each estimate beside that of its previous round.
select
    pairs.* exclude (survey_id),
    {{ proxdet.population_columns('populations') }},
    methods.method,
    pairs.base_survey_id as earlier_survey_id,
    pairs.cm * pairs.cc * pairs.ca * pairs.ci as product,
    pairs.base_cm * pairs.base_cc * pairs.base_ca * pairs.base_ci as base_product
from {{ ref('proxdet', 'int_compared') }} as pairs
inner join {{ ref('proxdet', 'int_populations') }} as populations on pairs.population_key = populations.population_key
inner join {{ ref('proxdet', 'stg_methods') }} as methods on pairs.method_key = methods.method_key
where pairs.kind = 'previous_round'
