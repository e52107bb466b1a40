sources:
  - name: proxdet_files
    description: >-
      The files that the settings name. They are in forms that SQL cannot read, so these sources have no table:
      read_surveys opens them, and the mart input_files lists those of the last build. A survey that is one of your own
      sources or models stands beside them in the graph.
    tables:
      - name: surveys
        description: Women's files and birth histories, of DHS, MICS or any survey, and tables in DuckDB files.
      - name: summary_tables
        description: Tables of rates and shares, and DHS's published indicators.
      - name: boundary_files
        description: GeoJSON files and shapefiles of regions and districts, for maps.
      - name: config_file
        description: The YAML file of settings that the var `config` names.

models:
  - name: survey_entries
    description: >-
      One row: the settings as the vars give them, and the relation behind each entry that names a source or a model.

  - name: read_surveys
    description: >-
      The input layer, checked: a row for each woman, with her pregnancies as a list. One more row holds the smaller
      tables, such as the codebook and a summary table's figures, in `other_tables`.
    config:
      post_hook: "{{ proxdet.raise_reading_fault() }}"
