-- The live births that any rate or duration can draw on.
with pregnancies as (
    select woman_key, interview_date, date_of_birth, unnest(pregnancies, recursive := true)
    from {{ ref('proxdet', 'read_surveys') }}
),

births as (
    select
        woman_key,
        babies,
        interview_date - date as months_ago,
        coalesce(months_old, months_ago) as child_months,
        {{ proxdet.age_position('date - date_of_birth') }} as age_position
    from pregnancies
    where outcome = 'birth'
)

select * exclude (child_months), child_months as months_old
from births
where months_ago >= 0 and (months_ago <= greatest({{ proxdet.window_months() }}, 36) or child_months <= 36)
