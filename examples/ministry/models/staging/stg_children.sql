select
    respondent as woman_id,
    make_date(born // 100, born % 100, 1) as date
from {{ source('extract', 'children') }}
