select
    survey_id,
    file_name,
    path,
    size_bytes,
    algorithm,
    fingerprint
from {{ proxdet.input_table('files') }}
order by survey_id, file_name
