-- What to tell a user where a method has no value for an index. udfs/proxdet/reading/readiness.py words it.
select
    methods.survey_id,
    methods.method_key,
    'no_' || items.column_name as code,
    coalesce(needs.needs, 'an input is absent, or there are no births or no women in a union') as detail
from {{ ref('proxdet', 'stg_survey_methods') }} as methods
inner join {{ ref('proxdet', 'stg_surveys') }} as surveys on methods.survey_id = surveys.survey_id
cross join {{ proxdet.as_rows(proxdet.determinants(), 'determinant') }}
left join {{ proxdet.input_table('method_needs') }} as needs
    on
        methods.method = needs.method and items.column_name = needs.index_name
        and needs.survey_id is not distinct from if(surveys.has_women, surveys.survey_id, null)
