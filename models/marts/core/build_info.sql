select
    format_version,
    product_version,
    settings,
    timezone('UTC', current_timestamp) as built_at_utc
from {{ ref('proxdet', 'stg_settings') }}
