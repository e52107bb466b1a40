-- The births that any rate or duration can draw on.
with births as (
    select
        births.woman_key,
        women.v008 - births.b3 as months_ago,
        coalesce(births.b19, months_ago) as months_old,
        {{ proxdet.age_position('births.b3 - women.v011') }} as age_position
    from {{ proxdet.input_table('births') }} as births
    inner join {{ proxdet.input_table('women') }} as women on births.woman_key = women.woman_key
)

select * from births
where months_ago >= 0 and least(months_ago, months_old) <= 36
