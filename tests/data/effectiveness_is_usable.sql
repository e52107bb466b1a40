select listed.effectiveness_table, listed.contraceptive, listed.age_group
from {{ ref('proxdet', 'effectiveness') }} as listed
left join {{ ref('proxdet', 'contraceptives') }} as contraceptives
    on listed.contraceptive = contraceptives.contraceptive
left join {{ ref('proxdet', 'fecundity') }} as ages on listed.age_group = ages.age_group
where
    contraceptives.contraceptive is null
    or (ages.age_group is null and listed.age_group is distinct from 'all')
    or not coalesce(listed.effectiveness between 0 and 1, false)
