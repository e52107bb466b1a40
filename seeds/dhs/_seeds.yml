# Every column's type is declared, since dbt would store 0.62 in a column of 1s as 1.
seeds:
  - name: all_women_factors
    description: >-
      Which all-women factor a population takes. The most specific row wins. Key: area_level, dimension.
    config:
      tags: [read_by_python]
      column_types:
        area_level: varchar
        dimension: varchar
        variable: varchar
        is_exact: boolean
        source: varchar

  - name: calendars
    description: >-
      Months to add to a century-month code to get the Gregorian one. Key: calendar.
    config:
      tags: [read_by_python]
      column_types:
        calendar: varchar
        months_to_gregorian: integer
        source: varchar

  - name: contraceptives
    description: >-
      Contraceptives by their usual v312 code, and the words that their labels are known by. Key: contraceptive.
    config:
      column_types:
        contraceptive: varchar
        code: integer
        label_pattern: varchar
        source: varchar

  - name: countries
    description: >-
      DHS country codes. Key: country.
    config:
      column_types:
        country: varchar
        name: varchar
        calendar: varchar
        headline_method: varchar
        source: varchar
        other_names: varchar

  - name: dhs_labels
    description: >-
      Value labels that stand for DHS codes in exported files. A row without a code means no answer. Key:
      label_set, label.
    config:
      tags: [read_by_python]
      column_types:
        label_set: varchar
        label: varchar
        code: integer
        source: varchar

  - name: dhs_variables
    description: >-
      The variables read, from the DHS recode manuals. `local` ones have other names in each round. Key:
      variable.
    config:
      tags: [read_by_python]
      column_types:
        variable: varchar
        kind: varchar
        role: varchar
        known_codes: varchar
        label_set: varchar
        meaning: varchar
        adds: varchar
        layer_column: varchar

  - name: local_variables
    description: >-
      Where a round keeps its country-specific variables, and the label that must confirm an unsure one. Key:
      recode, variable, file_variable.
    config:
      tags: [read_by_python]
      column_types:
        recode: varchar
        variable: varchar
        file_variable: varchar
        label_must_match: varchar
        is_expected: boolean
        source: varchar

  - name: region_codes
    description: >-
      Regions by round and code, under their latest names. Key: recode, code.
    config:
      column_types:
        country: varchar
        recode: varchar
        code: integer
        label: varchar
        region: varchar
        zone: varchar
        boundary_note: varchar
        source: varchar

  - name: survey_rounds
    description: >-
      What is special about a round, by its v000. Key: recode.
    config:
      column_types:
        recode: varchar
        round_name: varchar
        calendar: varchar
        ever_married: boolean
        standard_days_code: integer
        simulated: boolean
        source: varchar
        fieldwork: varchar

  - name: dhs_file_types
    description: >-
      What the third and fourth letters of a DHS file's name stand for. Key: letters.
    config:
      tags: [read_by_python]
      column_types:
        letters: varchar
        holds: varchar
        source: varchar

  - name: dhs_indicators
    description: >-
      The DHS Program's published indicators that are inputs, the summary-table column that each fills, and the
      building blocks that need it. The first of `names` is the API's; STATcompiler gives only a name. A figure is
      read net of the indicators that it `includes`. Key: indicator_id.
    config:
      tags: [read_by_python]
      column_types:
        indicator_id: varchar
        names: varchar
        column_name: varchar
        age_group: varchar
        needed_for: varchar
        needed_by_age_for: varchar
        includes: varchar
        source: varchar

  - name: region_names
    description: >-
      Regions that DHS's published tables call otherwise than its files do. Key: country, label.
    config:
      tags: [read_by_python]
      column_types:
        country: varchar
        label: varchar
        region: varchar
        source: varchar

  - name: region_tiles
    description: >-
      Where the report's tile map puts each region. Key: country, region.
    config:
      tags: [read_by_python]
      column_types:
        country: varchar
        region: varchar
        short_name: varchar
        tile_column: integer
        tile_row: integer
        source: varchar

  - name: survey_years
    description: >-
      The surveys that DHS names for another year than the one in which their first interviews fall. Key: country,
      first_year.
    config:
      tags: [read_by_python]
      column_types:
        country: varchar
        first_year: integer
        year: integer
        source: varchar
