# Every woman here is interviewed in month 1400.
unit_tests:
  - name: births_count_from_1_to_36_months_ago
    description: The month of interview is incomplete and is left out. Twins are two births.
    model: int_woman_ages
    given:
      - input: ref('int_women')
        rows:
          - {woman_key: 1, profile: birth in the month of interview, interview_month: 1400, birth_month: 1050, age_position: 3}
          - {woman_key: 2, profile: last month of the window, interview_month: 1400, birth_month: 1050, age_position: 3}
          - {woman_key: 3, profile: first month of the window, interview_month: 1400, birth_month: 1050, age_position: 3}
          - {woman_key: 4, profile: month before the window, interview_month: 1400, birth_month: 1050, age_position: 3}
          - {woman_key: 5, profile: twins, interview_month: 1400, birth_month: 1050, age_position: 3}
      - input: ref('stg_births')
        rows:
          - {woman_key: 1, birth_month: 1400}
          - {woman_key: 2, birth_month: 1399}
          - {woman_key: 3, birth_month: 1364}
          - {woman_key: 4, birth_month: 1363}
          - {woman_key: 5, birth_month: 1390}
          - {woman_key: 5, birth_month: 1390}
      - &ages
        input: ref('fecundity')
        rows:
          - {age_group: 15-19, age_position: 1}
          - {age_group: 20-24, age_position: 2}
          - {age_group: 25-29, age_position: 3}
      - &no_effectiveness
        input: ref('int_effectiveness')
        rows: []
    expect:
      rows:
        - {profile: birth in the month of interview, births: 0, years_lived: 3}
        - {profile: last month of the window, births: 1, years_lived: 3}
        - {profile: first month of the window, births: 1, years_lived: 3}
        - {profile: month before the window, births: 0, years_lived: 3}
        - {profile: twins, births: 2, years_lived: 3}

  - name: a_woman_who_changes_age_group_is_split
    description: Her years and births go to the age group of each month, and her current status to today's alone.
    model: int_woman_ages
    given:
      - input: ref('int_women')
        rows:
          - {woman_key: 1, profile: turned 20 in month 1388, interview_month: 1400, birth_month: 1148, age_position: 2}
          - {woman_key: 2, profile: turned 20 this month, interview_month: 1400, birth_month: 1160, age_position: 2}
          - {woman_key: 3, profile: turned 15 in month 1394, interview_month: 1400, birth_month: 1214, age_position: 1}
      - input: ref('stg_births')
        rows:
          - {woman_key: 1, birth_month: 1387}
          - {woman_key: 1, birth_month: 1388}
          - {woman_key: 1, birth_month: 1399}
          - {woman_key: 3, birth_month: 1393}
      - *ages
      - *no_effectiveness
    expect:
      rows:
        - {profile: turned 20 in month 1388, age_position: 1, is_current: 0, years_lived: 2, births: 1}
        - {profile: turned 20 in month 1388, age_position: 2, is_current: 1, years_lived: 1, births: 2}
        - {profile: turned 20 this month, age_position: 1, is_current: 0, years_lived: 3, births: 0}
        - {profile: turned 20 this month, age_position: 2, is_current: 1, years_lived: 0, births: 0}
        - {profile: turned 15 in month 1394, age_position: 1, is_current: 1, years_lived: 0.5, births: 0}

  - name: deliveries_count_from_0_to_35_months_old
    description: Twins are one delivery, b19 wins over the dates, and only the last delivery can be in a state.
    model: int_deliveries
    given:
      - input: ref('int_women')
        rows:
          - {woman_key: 1, profile: birth in the month of interview, interview_month: 1400, is_amenorrheic: true}
          - {woman_key: 2, profile: 35 months old, interview_month: 1400, is_amenorrheic: false}
          - {woman_key: 3, profile: 36 months old, interview_month: 1400, is_amenorrheic: true}
          - {woman_key: 4, profile: twins, interview_month: 1400, is_amenorrheic: true}
          - {woman_key: 5, profile: two deliveries, interview_month: 1400, is_amenorrheic: true}
          - {woman_key: 6, profile: 36 months by the dates and 35 by b19, interview_month: 1400, is_amenorrheic: false}
      - input: ref('stg_births')
        rows:
          - {woman_key: 1, birth_month: 1400}
          - {woman_key: 2, birth_month: 1365}
          - {woman_key: 3, birth_month: 1364}
          - {woman_key: 4, birth_month: 1395}
          - {woman_key: 4, birth_month: 1395}
          - {woman_key: 5, birth_month: 1398}
          - {woman_key: 5, birth_month: 1380}
          - {woman_key: 6, birth_month: 1364, age_in_months: 35}
    expect:
      rows:
        - {profile: birth in the month of interview, month_group: 1, is_amenorrheic: 1}
        - {profile: 35 months old, month_group: 18, is_amenorrheic: 0}
        - {profile: twins, month_group: 3, is_amenorrheic: 1}
        - {profile: two deliveries, month_group: 2, is_amenorrheic: 1}
        - {profile: two deliveries, month_group: 11, is_amenorrheic: 0}
        - {profile: 36 months by the dates and 35 by b19, month_group: 18, is_amenorrheic: 0}

  - name: an_empty_age_group_keeps_its_row
    description: An age group with no women has counts of 0, so that no list by age comes up short.
    model: int_population_counts
    given:
      - input: ref('int_women')
        rows:
          - {profile: only woman, age_position: 2, weight: 1.5, in_union: true}
      - input: ref('int_memberships')
        rows:
          - {profile: only woman, population_key: 1}
      - input: ref('int_population_sums')
        format: sql
        rows: >-
          select 1 as population_key,
          {'by_age': [{'place': 2, 'women': 1.5, 'married': 1.5, 'births': 0.0, 'woman_years': 4.5}]} as totals
      - *ages
    expect:
      rows:
        - {age_group: 15-19, women_unweighted: 0, married_unweighted: 0, women: 0, woman_years: 0}
        - {age_group: 20-24, women_unweighted: 1, married_unweighted: 1, women: 1.5, woman_years: 4.5}
        - {age_group: 25-29, women_unweighted: 0, married_unweighted: 0, women: 0, woman_years: 0}
