# Every column's type is declared, since dbt would store 0.62 in a column of 1s as 1.
seeds:
  - name: abortion_rates
    description: >-
      Outside abortion rates per 1,000 women aged 15-49. `implied` rates were solved for from printed indices.
      Key: country, year, level, area.
    config:
      column_types:
        country: varchar
        year: integer
        level: varchar
        area: varchar
        abortions_per_1000: double
        basis: varchar
        source: varchar
        lower: double
        upper: double

  - name: abortion_rates_world
    description: >-
      Abortion rates per 1,000 women aged 15-49 with their 95% ranges, for countries that have none in
      abortion_rates. They are not under the MIT licence: see NOTICE. Key: iso3.
    config:
      column_types:
        iso3: varchar
        dhs_code: varchar
        country: varchar
        other_names: varchar
        first_year: integer
        last_year: integer
        abortions_per_1000: double
        lower: double
        upper: double
        source: varchar

  - name: building_blocks
    description: >-
      The choices open to a method, and the layer's or a summary table's columns that each needs for the index
      that it feeds. A name in braces is a constant. Key: block, choice, feeds.
    config:
      column_types:
        block: varchar
        choice: varchar
        feeds: varchar
        variables: varchar
        summary_columns: varchar
        source: varchar
        description: varchar

  - name: constants
    description: >-
      The formulas' constants and the thresholds, each with the range that it may be given. A name may repeat where
      it stands for a list.
    config:
      column_types:
        name: varchar
        value: double
        source: varchar
        lowest: double
        highest: double
        meaning: varchar

  - name: dimensions
    description: >-
      The built-in subgroups. Some are ranges: of years, or of thirds. Key: dimension, category.
    config:
      column_types:
        dimension: varchar
        category: varchar
        position: integer
        lowest: integer
        highest: integer
        source: varchar
        label: varchar

  - name: effectiveness
    description: >-
      Contraceptive effectiveness. A row for one age group wins over the row for `all`. Key:
      effectiveness_table, contraceptive, age_group.
    config:
      column_types:
        effectiveness_table: varchar
        contraceptive: varchar
        age_group: varchar
        effectiveness: double
        source: varchar

  - name: fecundity
    description: >-
      The age groups, with r(a) and ff(a) as published. ff(a) is not rescaled to sum to a method's
      total fecundity. Key: age_group.
    config:
      column_types:
        age_group: varchar
        age_position: integer
        pooled_age_group: varchar
        fecundity_adjustment: double
        fecundity_rate: double
        source: varchar

  - name: methods
    description: >-
      One row per method: the building blocks that it picks. Add a row to add a method. Without its own seven
      values of r(a) and ff(a) it takes those of `fecundity`. `is_headline` marks the one that heads a survey whose
      country has none of its own. Key: method.
    config:
      # A row may stop before `exposure`, which then is `union`. Only the slower loader takes such a row.
      fast: false
      column_types:
        method: varchar
        label: varchar
        marital_fertility: varchar
        teen_rule: boolean
        contraception: varchar
        subtract_overlap: boolean
        age_weights: varchar
        effectiveness_table: varchar
        infecundability: varchar
        abortion: varchar
        total_fecundity: double
        pool_subgroups: boolean
        source: varchar
        exposure: varchar
        overlap: varchar
        fecundity_adjustments: varchar
        fecundity_rates: varchar
        is_headline: boolean

  - name: flag_wording
    description: >-
      Each flag's severity, the indices that it touches (`all`, or `row` for a flag on one row of an analysis) and
      its wording, in which {} stands for a detail. A row with {index} stands for four: cm, cc, ca and ci.
      Any other name in braces is a constant. Notes follow the order of the rows. Key: code.
    config:
      column_types:
        code: varchar
        severity: varchar
        measures: varchar
        wording: varchar
        brief: varchar

  - name: what_if_steps
    description: >-
      The grid of the table what_if and the report's sliders. Key: lever.
    config:
      column_types:
        lever: varchar
        lowest: double
        highest: double
        step: double
        unit: varchar
        source: varchar

