select population_id, method
from {{ ref('proxdet', 'change_exact') }}
group by population_id, method, earlier_survey_id
having count(births) != 5 or abs(sum(births) - any_value(later_tfr - earlier_tfr)) > 1e-9
union all
select population_id, method
from {{ ref('proxdet', 'gap_to_total') }}
group by population_id, method
having count(births) != 5 or abs(sum(births) - any_value(tfr_observed - total_tfr)) > 1e-9
union all
select population_id, method
from {{ ref('proxdet', 'comparisons') }}
group by population_id, method, kind, base_population_id
having count(births) != 5 or abs(sum(births) - any_value(tfr_difference)) > 1e-9
