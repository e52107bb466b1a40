models:
  - name: fertility_by_province
    description: Each province's TFR and index of contraception, ranked. A figure from too few women is null.
    columns:
      - name: province
        data_tests: [not_null]
