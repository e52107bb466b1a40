# Every woman here is interviewed in month 1400. Her `profile` names the edge that she stands on.
unit_tests:
  - name: births_count_from_1_to_36_months_ago
    description: The month of interview is incomplete and is left out. Twins are two births.
    model: int_woman_ages
    given:
      - input: ref('proxdet', 'int_women')
        rows:
          - {woman_key: 1, profile: birth in the month of interview, interview_date: 1400, window_months: 36, date_of_birth: 1050, age_position: 3}
          - {woman_key: 2, profile: last month of the window, interview_date: 1400, window_months: 36, date_of_birth: 1050, age_position: 3}
          - {woman_key: 3, profile: first month of the window, interview_date: 1400, window_months: 36, date_of_birth: 1050, age_position: 3}
          - {woman_key: 4, profile: month before the window, interview_date: 1400, window_months: 36, date_of_birth: 1050, age_position: 3}
          - {woman_key: 5, profile: twins, interview_date: 1400, window_months: 36, date_of_birth: 1050, age_position: 3}
      - input: ref('proxdet', 'stg_births')
        rows:
          - {woman_key: 1, months_ago: 0, age_position: 3, babies: 1}
          - {woman_key: 2, months_ago: 1, age_position: 3, babies: 1}
          - {woman_key: 3, months_ago: 36, age_position: 3, babies: 1}
          - {woman_key: 4, months_ago: 37, age_position: 3, babies: 1}
          - {woman_key: 5, months_ago: 10, age_position: 3, babies: 2}
      - &ages
        input: ref('proxdet', 'fecundity')
        rows:
          - {age_group: 15-19, age_position: 1}
          - {age_group: 20-24, age_position: 2}
          - {age_group: 25-29, age_position: 3}
      - &window
        input: ref('proxdet', 'stg_settings')
        rows:
          - {window_months: 36}
      - &no_effectiveness
        input: ref('proxdet', 'stg_effectiveness')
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
      - input: ref('proxdet', 'int_women')
        rows:
          - {woman_key: 1, profile: turned 20 in month 1388, interview_date: 1400, window_months: 36, date_of_birth: 1148, age_position: 2}
          - {woman_key: 2, profile: turned 20 this month, interview_date: 1400, window_months: 36, date_of_birth: 1160, age_position: 2}
          - {woman_key: 3, profile: turned 15 in month 1394, interview_date: 1400, window_months: 36, date_of_birth: 1214, age_position: 1}
      - input: ref('proxdet', 'stg_births')
        rows:
          - {woman_key: 1, months_ago: 13, age_position: 1, babies: 1}
          - {woman_key: 1, months_ago: 12, age_position: 2, babies: 1}
          - {woman_key: 1, months_ago: 1, age_position: 2, babies: 1}
          - {woman_key: 3, months_ago: 7, age_position: 0, babies: 1}
      - *ages
      - *window
      - *no_effectiveness
    expect:
      rows:
        - {profile: turned 20 in month 1388, age_position: 1, is_current: 0, years_lived: 2, births: 1}
        - {profile: turned 20 in month 1388, age_position: 2, is_current: 1, years_lived: 1, births: 2}
        - {profile: turned 20 this month, age_position: 1, is_current: 0, years_lived: 3, births: 0}
        - {profile: turned 20 this month, age_position: 2, is_current: 1, years_lived: 0, births: 0}
        - {profile: turned 15 in month 1394, age_position: 1, is_current: 1, years_lived: 0.5, births: 0}

  - name: a_woman_not_asked_leaves_only_that_denominator
    description: A status is null where she was not asked.
    model: int_woman_ages
    given:
      - input: ref('proxdet', 'int_women')
        rows:
          - {profile: not asked her method, interview_date: 1400, window_months: 36, date_of_birth: 1050, age_position: 3, in_union: true}
          - {profile: uses nothing, interview_date: 1400, window_months: 36, date_of_birth: 1050, age_position: 3, in_union: true, is_user: false}
          - {profile: not asked her union, interview_date: 1400, window_months: 36, date_of_birth: 1050, age_position: 3, is_user: false}
      - input: ref('proxdet', 'stg_births')
        rows: []
      - *ages
      - *window
      - *no_effectiveness
    expect:
      rows:
        - {profile: not asked her method, is_current: 1, is_asked_union: 1, is_asked_method: 0}
        - {profile: uses nothing, is_current: 1, is_asked_union: 1, is_asked_method: 1}
        - {profile: not asked her union, is_current: 1, is_asked_union: 0, is_asked_method: 1}

  - name: deliveries_count_from_0_to_35_months_old
    description: Twins are one delivery, a recorded age wins over the dates, and only the last delivery can be in a state.
    model: int_deliveries
    given:
      - input: ref('proxdet', 'stg_surveys')
        format: sql
        rows: select 'a' as survey_id, []::varchar[] as skipped_months
      - input: ref('proxdet', 'int_women')
        rows:
          - {survey_id: a, woman_key: 1, profile: birth in the month of interview, amenorrheic: true}
          - {survey_id: a, woman_key: 2, profile: 35 months old, amenorrheic: false}
          - {survey_id: a, woman_key: 3, profile: 36 months old, amenorrheic: true}
          - {survey_id: a, woman_key: 4, profile: twins, amenorrheic: true}
          - {survey_id: a, woman_key: 5, profile: two deliveries, amenorrheic: true}
          - {survey_id: a, woman_key: 6, profile: 36 months by the dates and 35 as recorded, amenorrheic: false}
          - {survey_id: a, woman_key: 7, profile: two deliveries and not asked}
      - input: ref('proxdet', 'stg_births')
        rows:
          - {woman_key: 1, months_ago: 0, months_old: 0}
          - {woman_key: 2, months_ago: 35, months_old: 35}
          - {woman_key: 3, months_ago: 36, months_old: 36}
          - {woman_key: 4, months_ago: 5, months_old: 5}
          - {woman_key: 4, months_ago: 5, months_old: 5}
          - {woman_key: 5, months_ago: 2, months_old: 2}
          - {woman_key: 5, months_ago: 20, months_old: 20}
          - {woman_key: 6, months_ago: 36, months_old: 35}
          - {woman_key: 7, months_ago: 2, months_old: 2}
          - {woman_key: 7, months_ago: 20, months_old: 20}
    expect:
      rows:
        - {profile: birth in the month of interview, month_group: 1, amenorrhea: 1}
        - {profile: 35 months old, month_group: 18, amenorrhea: 0}
        - {profile: twins, month_group: 3, amenorrhea: 1}
        - {profile: two deliveries, month_group: 2, amenorrhea: 1}
        - {profile: two deliveries, month_group: 11, amenorrhea: 0}
        - {profile: 36 months by the dates and 35 as recorded, month_group: 18, amenorrhea: 0}
        - {profile: two deliveries and not asked, month_group: 2, amenorrhea: null}
        - {profile: two deliveries and not asked, month_group: 11, amenorrhea: null}

  - name: an_empty_age_group_keeps_its_row
    description: An age group with no women has counts of 0, so that no list by age comes up short.
    model: int_age_counts
    given:
      - input: ref('proxdet', 'int_woman_ages')
        rows:
          - {profile: only woman, age_position: 2, weight: 1.5, is_current: 1, counts_as_married: 1}
      - input: ref('proxdet', 'int_memberships')
        rows:
          - {profile: only woman, slice_key: 1}
      - input: ref('proxdet', 'int_slices')
        rows:
          - {slice_key: 1, population_key: 1}
      - input: ref('proxdet', 'int_population_sums')
        format: sql
        rows: >-
          select 1 as population_key,
          [{'place': 2, 'women': 1.5, 'asked_union': 1.5, 'births': 0.0, 'woman_years': 4.5, 'asked_need': 0.0}] as age_sums
      - *ages
    expect:
      rows:
        - {age_group: 15-19, women_unweighted: 0, married_unweighted: 0, women: 0, woman_years: 0}
        - {age_group: 20-24, women_unweighted: 1, married_unweighted: 1, women: 1.5, woman_years: 4.5}
        - {age_group: 25-29, women_unweighted: 0, married_unweighted: 0, women: 0, woman_years: 0}
