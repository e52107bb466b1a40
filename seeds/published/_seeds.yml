# Every column's type is declared, since dbt would store 0.62 in a column of 1s as 1.
seeds:
  - name: published_differences
    description: >-
      Printed figures that do not recompute: what we get, worked out from the printed inputs, and why. Key:
      survey_id, area, measure, printed_in.
    config:
      column_types:
        survey_id: varchar
        area: varchar
        measure: varchar
        printed_in: varchar
        we_get: double
        reason: varchar

  - name: published_figures
    description: >-
      Figures as printed in the studies of published_surveys. Inputs enter as a summary table; the rest are
      compared within `tolerance`, which allows for rounded inputs. `basis` says what ours is worked out from.
      Key: survey_id, area, dimension, category,
      age_group, measure, printed_in.
    config:
      column_types:
        survey_id: varchar
        area: varchar
        dimension: varchar
        category: varchar
        age_group: varchar
        measure: varchar
        printed_in: varchar
        value: double
        is_input: boolean
        tolerance: double
        basis: varchar

  - name: published_surveys
    description: >-
      The studies and rounds whose figures are built in, with their citations. Key: survey_id.
    config:
      column_types:
        survey_id: varchar
        method: varchar
        country: varchar
        recode: varchar
        year: integer
        source: varchar

  - name: official_survey_figures
    description: >-
      Surveys' official figures, by country and first year of fieldwork, at second hand: NOTICE gives the credits.
      An empty region is the nation. Key: country, year, region, residence, measure.
    config:
      column_types:
        country: varchar
        year: integer
        region: varchar
        residence: varchar
        measure: varchar
        value: double
        decimals: integer
        source: varchar

  - name: study_constants
    description: >-
      The constants with which the five studies' own figures are recomputed, whatever `constants` says. Key: name,
      value.
    config:
      column_types:
        name: varchar
        value: double
        source: varchar

  - name: study_effectiveness
    description: >-
      The same for `effectiveness`. Key: effectiveness_table, contraceptive, age_group.
    config:
      column_types:
        effectiveness_table: varchar
        contraceptive: varchar
        age_group: varchar
        effectiveness: double
        source: varchar

  - name: study_methods
    description: >-
      The same for `methods` and `fecundity`. Key: method.
    config:
      column_types:
        method: varchar
        exposure: varchar
        marital_fertility: varchar
        teen_rule: boolean
        contraception: varchar
        subtract_overlap: boolean
        overlap: varchar
        age_weights: varchar
        effectiveness_table: varchar
        infecundability: varchar
        abortion: varchar
        total_fecundity: double
        fecundity_adjustments: varchar
        fecundity_rates: varchar
