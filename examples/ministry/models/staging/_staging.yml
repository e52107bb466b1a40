sources:
  - name: extract
    description: A simulated survey, as a data-entry system might export it.
    config:
      meta:
        external_location: "extract/{name}.csv"
    tables:
      - name: interviews
      - name: children

models:
  - name: stg_respondents
    description: The women who were interviewed, in proxdet's plain layout.
    columns:
      - name: woman_id
        data_tests: [unique, not_null]
  - name: stg_children
    description: Their live births, in proxdet's plain layout.
