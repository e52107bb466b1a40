select
    woman_key,
    b3 as birth_month,
    b19 as age_in_months
from {{ proxdet.input_table('births') }}
