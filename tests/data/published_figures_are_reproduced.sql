with compared as (
    select * from {{ ref('proxdet', 'published_comparison') }}
    where source = 'published'
)

select survey_id, area, measure
from compared
where
    status in ('unexplained', 'missing')
    or (status = 'agrees' and not coalesce(abs(computed - printed) <= tolerance, false))
union all
(
    select printed.survey_id, printed.area, printed.measure
    from {{ ref('proxdet', 'published_figures') }} as printed
    inner join {{ ref('proxdet', 'surveys') }} as surveys on printed.survey_id = surveys.survey_id
    except all
    select survey_id, area, measure
    from compared
)
