-- The live births that any rate or duration can draw on.
with births as (
    select
        births.woman_key,
        births.babies,
        women.interview_date - births.date as months_ago,
        coalesce(births.months_old, months_ago) as child_months,
        {{ proxdet.age_position('births.date - women.date_of_birth') }} as age_position
    from {{ proxdet.input_table('pregnancies') }} as births
    inner join {{ proxdet.input_table('women') }} as women on births.woman_key = women.woman_key
    where births.outcome = 'birth'
)

select * exclude (child_months), child_months as months_old
from births
where months_ago >= 0 and least(months_ago, child_months) <= 36
