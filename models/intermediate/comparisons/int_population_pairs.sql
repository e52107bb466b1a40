-- The pairs that are the same whatever the method: a part and its total, the ends of a dimension, and the user's.
with populations as (
    select * from {{ ref('proxdet', 'int_populations') }}
),

categories as (
    select
        survey_id,
        dimension,
        category,
        min(category_position) as position,
        bool_or(is_built_in or (dimension = 'education' and source != 'summary')) as has_known_order
    from populations
    where regexp_matches(dimension, '^(residence|education|wealth|caste)') and not is_chosen_by_outcome
    group by survey_id, dimension, category
),

listed as (
    select
        survey_id,
        dimension,
        bool_and(has_known_order) as has_known_order,
        list(category order by position, category) as names,
        list(lower(category) order by position, category) as lowered,
        list(try_cast(regexp_extract(category, '^\W*(\d+)', 1) as double) order by position, category) as numbers
    from categories
    group by survey_id, dimension
),

-- Codes, or the rows of a table, give an order. The alphabet gives none, and text without codes is listed by it:
-- there the order is known only if the names are rising numbers, or begin with the lowest.
ends as (
    select survey_id, dimension, names[1] as first_category, names[-1] as last_category
    from listed
    where
        len(names) > 1
        and (
            has_known_order or len(names) = 2
            or (names != list_sort(names) and lowered != list_sort(lowered))
            or (list_count(numbers) = len(names) and numbers = list_sort(numbers))
            or regexp_matches(lowered[1], '^(no|none|aucun|ninguno|nenhum|lowest|poorest)\b')
        )
)

select population_key, total_key as base_key, 'total' as kind
from populations
where total_key is not null
union all
select own.population_key, base.population_key as base_key, 'ends' as kind
from ends
inner join populations as own
    on ends.survey_id = own.survey_id and ends.dimension = own.dimension and ends.first_category = own.category
inner join populations as base
    on
        own.survey_id = base.survey_id and own.area_level = base.area_level and own.area = base.area
        and own.parent_area is not distinct from base.parent_area
        and own.dimension = base.dimension and ends.last_category = base.category
union all
select distinct population_key, base_key, 'asked' as kind
from {{ ref('proxdet', 'int_asked_pairs') }}
