# Columns that several tables share.
anchors:
  - &population_id
    name: population_id
    data_type: varchar
    description: Key of the population. It stays the same from build to build.
  - &survey_id
    name: survey_id
    data_type: varchar
    description: >-
      The survey: country code and first year of fieldwork, else the name of its file or study.
  - &source
    name: source
    data_type: varchar
    description: microdata, summary, published or simulated. Simulated data describes no real people.
  - &area_level
    name: area_level
    data_type: varchar
    description: national, region or district.
  - &area
    name: area
    data_type: varchar
    description: Name of the nation, region or district.
  - &parent_area
    name: parent_area
    data_type: varchar
    description: A region's nation, or a district's region. Null for the nation.
  - &dimension
    name: dimension
    data_type: varchar
    description: total, residence, education, wealth, caste, or a variable that the user named.
  - &category
    name: category
    data_type: varchar
    description: The subgroup within the dimension; all for the total.
  - &method
    name: method
    data_type: varchar
    description: Name of the method, a row of build_methods.
  - &age_group
    name: age_group
    data_type: varchar
    description: Age group, such as 15-19. A method that pools subgroups has 15-24, 25-34 and 35-49.
  - &cc
    name: cc
    data_type: double
    description: Index of contraception, from the constant cc_floor to 1.
  - &ca
    name: ca
    data_type: double
    description: Index of abortion, from 0 to 1.
  - &ci
    name: ci
    data_type: double
    description: Index of postpartum infecundability, from 0 to 1.
  - &reliability
    name: reliability
    data_type: varchar
    description: >-
      ok, caution or suppress, from unweighted counts or a source's brackets. Do not publish suppress, which also
      marks a group chosen by an outcome.
  - &notes
    name: notes
    data_type: varchar
    description: The wording of every flag that touches this row's figures, separated by semicolons.
  - &row_flags
    name: row_flags
    data_type: varchar
    description: Codes of the flags on this row alone, separated by spaces. The table flags has its population's.
  - &lower_overall
    name: lower_overall
    data_type: double
    description: Lower end of the interval (at the constant interval_z) with the abortion rate's own range as well as sampling error.
  - &upper_overall
    name: upper_overall
    data_type: double
    description: Upper end of the interval (at the constant interval_z) with the abortion rate's own range as well as sampling error.
  - &married
    name: married
    data_type: double
    description: Share of all women who are in a union.
  - &contraceptive_prevalence
    name: contraceptive_prevalence
    data_type: double
    description: Share of women in a union who use any method.
  - &unmet_need
    name: unmet_need
    data_type: double
    description: Share of women in a union with unmet need for family planning.
  - &estimate
    name: estimate
    data_type: double
    description: The figure from all clusters.
  - &standard_error
    name: standard_error
    data_type: double
    description: Delete-one-cluster jackknife standard error, stratified where surveys.strata names columns. Where it is null, notes says why.
  - &lower
    name: lower
    data_type: double
    description: Lower end of the interval (at the constant interval_z) for sampling error.
  - &upper
    name: upper
    data_type: double
    description: Upper end of the interval (at the constant interval_z) for sampling error.
  - &clusters
    name: clusters
    data_type: bigint
    description: Clusters that hold women of the population.
  - &file_name
    name: file_name
    data_type: varchar
    description: Name of the input file.

models:
  - name: age_indices
    description: One row per population, revised method and age group.
    data_tests:
      - proxdet.unique_key:
          name: age_indices_key_is_unique
          arguments: {columns: [population_id, method, age_group]}
    columns:
      - *population_id
      - *survey_id
      - *source
      - *area_level
      - *area
      - *parent_area
      - *dimension
      - *category
      - *method
      - *age_group
      - name: cm
        data_type: double
        description: Share of women in a union, m(a).
        data_tests: &age_index_range
          - proxdet.in_range:
              description: An age group's index is from 0 to 1, give or take rounding.
              arguments: {at_least: 0, at_most: 1.000000001}
      - <<: *cc
        data_tests: *age_index_range
      - <<: *ca
        data_tests: *age_index_range
      - <<: *ci
        data_tests: *age_index_range
      - name: share_marriage_pct
        data_type: double
        description: Marriage's share of the reduction in this age group. Null where an index is 0.
      - name: share_contraception_pct
        data_type: double
        description: Contraception's share of the reduction in this age group. Null where an index is 0.
      - name: share_abortion_pct
        data_type: double
        description: Abortion's share of the reduction in this age group. Null where an index is 0.
      - name: share_infecundability_pct
        data_type: double
        description: Infecundability's share of the reduction in this age group. Null where an index is 0.
      - name: asfr_observed
        data_type: double
        description: Births per woman per year.
      - name: asfr_predicted
        data_type: double
        description: The four indices times the fecundity rate ff(a).
      - *reliability
      - *notes
      - *row_flags

  - name: age_inputs
    description: >-
      One row per population and age group: the inputs of the model. A rate is null where nobody was observed.
    data_tests:
      - proxdet.unique_key:
          name: age_inputs_key_is_unique
          arguments: {columns: [population_id, age_group]}
    columns:
      - *population_id
      - *survey_id
      - *source
      - *area_level
      - *area
      - *parent_area
      - *dimension
      - *category
      - name: age_group
        data_type: varchar
        description: Age group, from 15-19 to 45-49.
      - name: women_unweighted
        data_type: bigint
        description: Women of this age interviewed, unweighted.
      - name: births
        data_type: double
        description: Weighted births in the survey's window, by age at the birth.
      - name: woman_years
        data_type: double
        description: Weighted years lived at this age in the same months.
      - name: asfr
        data_type: double
        description: Births per woman per year.
      - *married
      - name: never_married
        data_type: double
        description: Share of all women never in a union.
      - *contraceptive_prevalence
      - *unmet_need
      - *reliability
      - *notes
      - *row_flags

  - name: age_uncertainty
    description: The same as uncertainty, for each nation or region, revised method and age group.
    data_tests:
      - proxdet.unique_key:
          name: age_uncertainty_key_is_unique
          arguments: {columns: [population_id, method, age_group, measure]}
    columns:
      - *population_id
      - *survey_id
      - *source
      - *area_level
      - *area
      - *parent_area
      - *dimension
      - *category
      - *method
      - *age_group
      - name: measure
        data_type: varchar
        description: cm, cc, ca, ci, or share_ and a determinant (in percent).
      - *estimate
      - *standard_error
      - *lower
      - *upper
      - *clusters
      - *reliability
      - *notes
      - *lower_overall
      - *upper_overall
      - *row_flags

  - name: build_info
    description: >-
      One row: what made this warehouse.
    data_tests:
      - proxdet.unique_key:
          name: build_info_key_is_unique
          arguments: {columns: [format_version]}
    columns:
      - name: format_version
        data_type: integer
        description: Version of the layout of the warehouse.
      - name: product_version
        data_type: varchar
        description: Version of proxdet.
      - name: settings
        data_type: varchar
        description: Every setting of the build, as JSON.
      - name: built_at_utc
        data_type: timestamp
        description: When the build ran.

  - name: contributions
    description: >-
      One row per population, method and determinant: its part in the reduction of fertility.
    data_tests:
      - proxdet.unique_key:
          name: contributions_key_is_unique
          arguments: {columns: [population_id, method, determinant]}
    columns:
      - *population_id
      - *survey_id
      - *source
      - *area_level
      - *area
      - *parent_area
      - *dimension
      - *category
      - *method
      - name: determinant
        data_type: varchar
        description: marriage, contraception, abortion or infecundability.
      - name: index_value
        data_type: double
        description: The determinant's index.
      - name: inhibiting_effect
        data_type: double
        description: One minus the index.
      - name: share_pct
        data_type: double
        description: 100 ln C over the sum of ln C. Null unless all four indices are known and one is below 1.
      - name: births_averted
        data_type: double
        description: The share of the gap between total fecundity and predicted TFR.
      - name: points_from_nation
        data_type: double
        description: The share minus the nation's for the same subgroup, in percentage points.
      - name: differs_from_nation
        data_type: boolean
        description: Whether that gap is over share_gap_points. It is not a test of significance.
      - *reliability
      - *notes
      - name: points_standard_error
        data_type: double
        description: Standard error of points_from_nation.
      - name: differs_beyond_error
        data_type: boolean
        description: >-
          Whether the share differs from the nation's beyond sampling error. Null without errors, and for an
          abortion share that is not measured.
      - *row_flags
      - name: is_leading
        data_type: boolean
        description: >-
          Whether the share is the largest, or level with it: the overall interval of the logarithm of the two indices'
          ratio holds 0. Null for a subgroup of microdata.

  - name: codebook
    description: >-
      One row per value of each column of categories that was read, with what it was taken to mean. It holds no
      identifier, date or weight.
    data_tests:
      - proxdet.unique_key:
          name: codebook_key_is_unique
          arguments: {columns: [survey_id, column_name, file_column, value, label, meaning]}
          # A line that is listed twice changes no figure, so it must not stop a build.
          config: {severity: warn}
    columns:
      - *survey_id
      - name: column_name
        data_type: varchar
        description: Our name for the column, as in the plain layout.
      - name: file_column
        data_type: varchar
        description: The file's own name for it.
      - name: value
        data_type: varchar
        description: >-
          The value as the file holds it. Null for an empty cell. In a column of over 100 values, the key of `codes`
          that covers them.
      - name: label
        data_type: varchar
        description: The file's label for the value, if it has one.
      - name: meaning
        data_type: varchar
        description: What the value was read as, or `no answer`. data_quality says what became of those without one.
      - name: rows
        data_type: bigint
        description: Rows of the file that hold the value, unweighted.

  - name: data_quality
    description: One row per finding about the inputs. A finding about the whole build has no survey_id.
    data_tests:
      - proxdet.unique_key:
          name: data_quality_key_is_unique
          arguments: {columns: [survey_id, check_name, message]}
          # A line that is listed twice changes no figure, so it must not stop a build.
          config: {severity: warn}
    columns:
      - *survey_id
      - name: check_name
        data_type: varchar
        description: The check that made the finding.
      - name: severity
        data_type: varchar
        description: warning or info.
      - name: rows_affected
        data_type: bigint
        description: Women, births or populations touched, where they can be counted.
      - name: message
        data_type: varchar
        description: What was found, what was done about it, and the mend.

  - name: headline
    description: >-
      One row per population, by its survey's headline method, as the report and the workbook show it: safe to chart as
      it stands. A figure that they mask is null. Intervals are the overall ones, with sampling error and the abortion
      rate's range.
    data_tests:
      - proxdet.unique_key:
          name: headline_key_is_unique
          arguments: {columns: [population_id]}
    columns:
      - *population_id
      - *survey_id
      - *source
      - *area_level
      - *area
      - *parent_area
      - *dimension
      - *category
      - name: country
        data_type: varchar
        description: >-
          A label: the country's name, or that of the part of it that the survey covers, or the survey's id if it has no
          country. The table surveys has the code.
      - name: year
        data_type: integer
        description: First Gregorian year of fieldwork.
      - *method
      - name: tfr_observed
        data_type: double
        description: The observed total fertility rate, in births per woman.
      - name: tfr_observed_lower
        data_type: double
        description: Lower end of the overall interval of tfr_observed.
      - name: tfr_observed_upper
        data_type: double
        description: Upper end of the overall interval of tfr_observed.
      - name: cm
        data_type: double
        description: >-
          Index of marriage, or of sexual exposure by a method that counts it. It has an interval only if it was
          computed.
      - name: cm_lower
        data_type: double
        description: Lower end of the overall interval of cm.
      - name: cm_upper
        data_type: double
        description: Upper end of the overall interval of cm.
      - name: cc
        data_type: double
        description: Index of contraception. It has an interval only if it was computed.
      - name: cc_lower
        data_type: double
        description: Lower end of the overall interval of cc.
      - name: cc_upper
        data_type: double
        description: Upper end of the overall interval of cc.
      - name: ca
        data_type: double
        description: Index of abortion. Where 1 is assumed, notes says so. It has an interval only if it was computed.
      - name: ca_lower
        data_type: double
        description: Lower end of the overall interval of ca.
      - name: ca_upper
        data_type: double
        description: Upper end of the overall interval of ca.
      - name: ci
        data_type: double
        description: Index of postpartum infecundability. It has an interval only if it was computed.
      - name: ci_lower
        data_type: double
        description: Lower end of the overall interval of ci.
      - name: ci_upper
        data_type: double
        description: Upper end of the overall interval of ci.
      - name: share_marriage_pct
        data_type: double
        description: Marriage's share of the reduction in fertility, in percent.
      - name: share_marriage_lower_pct
        data_type: double
        description: Lower end of the overall interval of share_marriage_pct.
      - name: share_marriage_upper_pct
        data_type: double
        description: Upper end of the overall interval of share_marriage_pct.
      - name: share_contraception_pct
        data_type: double
        description: Contraception's share of the reduction in fertility, in percent.
      - name: share_contraception_lower_pct
        data_type: double
        description: Lower end of the overall interval of share_contraception_pct.
      - name: share_contraception_upper_pct
        data_type: double
        description: Upper end of the overall interval of share_contraception_pct.
      - name: share_abortion_pct
        data_type: double
        description: >-
          Abortion's share of the reduction in fertility, in percent. Null where it was not measured: Ca is 1 by
          assumption, as a residual or from reports.
      - name: share_abortion_lower_pct
        data_type: double
        description: Lower end of the overall interval of share_abortion_pct.
      - name: share_abortion_upper_pct
        data_type: double
        description: Upper end of the overall interval of share_abortion_pct.
      - name: share_infecundability_pct
        data_type: double
        description: Infecundability's share of the reduction in fertility, in percent.
      - name: share_infecundability_lower_pct
        data_type: double
        description: Lower end of the overall interval of share_infecundability_pct.
      - name: share_infecundability_upper_pct
        data_type: double
        description: Upper end of the overall interval of share_infecundability_pct.
      - name: reliability
        data_type: varchar
        description: >-
          ok, caution or suppress. A row marked suppress holds no figure, and one marked caution is printed in brackets.
      - name: notes
        data_type: varchar
        description: >-
          The assumptions and limits of the row's figures and intervals, separated by semicolons. For a row marked
          suppress, only why it is.

  - name: indices
    description: >-
      One row per population and method: the four indices. Where one is null, notes says what it lacked.
    data_tests:
      - proxdet.unique_key:
          name: indices_key_is_unique
          arguments: {columns: [population_id, method]}
    columns:
      - *population_id
      - *survey_id
      - *source
      - *area_level
      - *area
      - *parent_area
      - *dimension
      - *category
      - *method
      - name: cm
        data_type: double
        description: Index of marriage, from 0 to 1.
        data_tests: &index_range
          - proxdet.in_range:
              description: An index is above 0 and at most 1.
              arguments: {above: 0, at_most: 1}
      - <<: *cc
        data_tests: *index_range
      - <<: *ca
        data_tests: *index_range
      - <<: *ci
        data_tests: *index_range
      - name: infecundable_months
        data_type: double
        description: Months of postpartum infecundability, i.
      - name: total_abortion_rate
        data_type: double
        description: Abortions per woman over a lifetime. Null where Ca is assumed, given or a residual.
      - name: abortion_source
        data_type: varchar
        description: >-
          user_rate, state_rate, zone_rate, national_rate, reported, residual, given, given_total_rate, recovered, or
          none (Ca = 1 is assumed).
      - name: total_fecundity
        data_type: double
        description: The method's total fecundity, births per woman.
      - name: tfr_observed
        data_type: double
        description: Total fertility rate in the survey's window (36 months unless set), births per woman.
      - name: tfr_predicted
        data_type: double
        description: The four indices times total fecundity.
      - name: residual
        data_type: double
        description: Predicted minus observed TFR.
      - name: implied_fecundity
        data_type: double
        description: Observed TFR divided by the four indices.
      - name: cm_basis
        data_type: varchar
        description: >-
          How Cm was had: computed, given, recovered (from printed shares).
      - name: cc_basis
        data_type: varchar
        description: >-
          How Cc was had: computed, given, recovered (from printed shares).
      - name: ca_basis
        data_type: varchar
        description: >-
          How Ca was had: computed, given, recovered (from printed shares) or assumed.
      - name: ci_basis
        data_type: varchar
        description: >-
          How Ci was had: computed, given, recovered (from printed shares).
      - *reliability
      - *notes
      - name: marital_fertility_source
        data_type: varchar
        description: >-
          What a computed Cm rests on: the method's building block, given rates, or total_marital_fertility.
      - name: effectiveness_source
        data_type: varchar
        description: >-
          What a computed Cc takes its effectiveness from: the name of a table, or given.
      - name: infecundability_source
        data_type: varchar
        description: >-
          What a computed Ci rests on: the method's building block, mean_amenorrhea, breastfeeding, or given months.

  - name: input_files
    description: One row per survey and file that it was read from.
    data_tests:
      - proxdet.unique_key:
          name: input_files_key_is_unique
          arguments: {columns: [survey_id, path, file_name]}
          # A line that is listed twice changes no figure, so it must not stop a build.
          config: {severity: warn}
    columns:
      - *survey_id
      - *file_name
      - name: path
        data_type: varchar
        description: Where the file was.
      - name: size_bytes
        data_type: bigint
        description: Size of the file.
      - name: algorithm
        data_type: varchar
        description: sha256, or xxh128 for a file over 1 GB.
      - name: fingerprint
        data_type: varchar
        description: The hash of the file's bytes.

  - name: method_mix
    description: One row per population and contraceptive in use.
    data_tests:
      - proxdet.unique_key:
          name: method_mix_key_is_unique
          arguments: {columns: [population_id, contraceptive]}
    columns:
      - *population_id
      - *survey_id
      - *source
      - *area_level
      - *area
      - *parent_area
      - *dimension
      - *category
      - name: contraceptive
        data_type: varchar
        description: The contraceptive, as named in the contraceptives seed.
      - name: prevalence
        data_type: double
        description: Share of women in a union who use it.
      - name: share_of_users
        data_type: double
        description: Its share of all users.
      - *reliability
      - *notes

  - name: population_inputs
    description: >-
      One row per population: the inputs of the model for all ages together.
    data_tests:
      - proxdet.unique_key:
          name: population_inputs_key_is_unique
          arguments: {columns: [population_id]}
    columns:
      - *population_id
      - *survey_id
      - *source
      - *area_level
      - *area
      - *parent_area
      - *dimension
      - *category
      - name: sort_order
        data_type: integer
        description: Position in the order of display.
      - name: zone
        data_type: varchar
        description: The region's zone, in India.
      - name: boundary_note
        data_type: varchar
        description: How the region's borders differed from today's.
      - name: women_unweighted
        data_type: bigint
        description: Women aged 15-49 interviewed, unweighted.
      - name: tfr
        data_type: double
        description: Total fertility rate in the survey's window (36 months unless set), births per woman.
      - *married
      - *contraceptive_prevalence
      - *unmet_need
      - name: mean_amenorrhea_months
        data_type: double
        description: Mean months of postpartum amenorrhea, from current status.
      - name: median_amenorrhea_months
        data_type: double
        description: Median months of postpartum amenorrhea, from current status; 36 if it is not reached.
      - name: mean_abstinence_months
        data_type: double
        description: Mean months of postpartum abstinence, from current status.
      - name: median_abstinence_months
        data_type: double
        description: Median months of postpartum abstinence, from current status; 36 if it is not reached.
      - name: mean_insusceptible_months
        data_type: double
        description: Mean months of postpartum insusceptibility, from current status.
      - name: median_insusceptible_months
        data_type: double
        description: Median months of postpartum insusceptibility, from current status; 36 if it is not reached.
      - name: mean_breastfeeding_months
        data_type: double
        description: Mean months of breastfeeding, from current status.
      - name: median_breastfeeding_months
        data_type: double
        description: Median months of breastfeeding, from current status; 36 if it is not reached.
      - name: singulate_mean_age_at_marriage
        data_type: double
        description: Hajnal's mean age at first union, in years.
      - *reliability
      - *notes
      - name: births_outside_unions
        data_type: double
        description: Share of the window's births that are to women not now in a union.
      - *row_flags
      - name: dimension_label
        data_type: varchar
        description: What readers see for the dimension, such as the file's own label for a variable.
      - name: category_label
        data_type: varchar
        description: What readers see for the category, such as poorest third.

  - name: surveys
    description: One row per survey.
    data_tests:
      - proxdet.unique_key:
          name: surveys_key_is_unique
          arguments: {columns: [survey_id]}
    columns:
      - *survey_id
      - name: country
        data_type: varchar
        description: DHS's code for the country, else its ISO code or its name as given.
      - name: country_name
        data_type: varchar
        description: Name of the country.
      - name: year
        data_type: integer
        description: First Gregorian year of fieldwork.
      - name: round_name
        data_type: varchar
        description: Name of the round, such as NFHS-5.
      - *source
      - name: women
        data_type: bigint
        description: >-
          Women who count: those with a weight above 0 and possible dates.
      - name: headline_method
        data_type: varchar
        description: The method that the report opens on.
      - name: is_ever_married_sample
        data_type: boolean
        description: Whether all-women factors were applied.
      - *file_name
      - name: citation
        data_type: varchar
        description: The study, for published figures.
      - name: covers
        data_type: varchar
        description: >-
          Name of the national area: the country, or the part of it that the file holds.
      - name: questions
        data_type: varchar
        description: >-
          For microdata, the input layer's columns that hold a value, separated by spaces.
      - name: window_months
        data_type: integer
        description: For microdata, the months before the interview that its fertility rates cover.
      - name: strata
        data_type: varchar
        description: The columns that give the strata of its standard errors; null where they are not stratified.

  - name: uncertainty
    description: >-
      One row per population, method and measure that has sampling errors, or an abortion rate with a range.
    data_tests:
      - proxdet.unique_key:
          name: uncertainty_key_is_unique
          arguments: {columns: [population_id, method, measure]}
    columns:
      - *population_id
      - *survey_id
      - *source
      - *area_level
      - *area
      - *parent_area
      - *dimension
      - *category
      - *method
      - name: measure
        data_type: varchar
        description: A column of indices, or share_ and a determinant (in percent).
      - *estimate
      - *standard_error
      - *lower
      - *upper
      - *clusters
      - *reliability
      - *notes
      - *lower_overall
      - *upper_overall
      - *row_flags

  - name: flags
    description: >-
      One row per flag on a population's estimates: whatever was assumed, floored, capped or lacking.
    data_tests:
      - proxdet.unique_key:
          name: flags_key_is_unique
          arguments: {columns: [population_id, method, code]}
    columns:
      - *population_id
      - *survey_id
      - name: method
        data_type: varchar
        description: The method that the flag touches; null where it touches all.
      - name: code
        data_type: varchar
        description: A code of the flag_wording seed. It stays the same when the wording changes.
      - name: severity
        data_type: varchar
        description: warning or info.
      - name: message
        data_type: varchar
        description: The wording, as notes has it.

  - name: official_figures
    description: One row per official figure of a survey in the build, beside ours.
    data_tests:
      - proxdet.unique_key:
          name: official_figures_key_is_unique
          arguments: {columns: [population_id, measure]}
    columns:
      - *population_id
      - *survey_id
      - *source
      - *area_level
      - *area
      - *parent_area
      - *dimension
      - *category
      - name: measure
        data_type: varchar
        description: tfr, contraceptive_prevalence_pct or median_insusceptible_months.
      - name: official
        data_type: double
        description: The figure as published.
      - name: computed
        data_type: double
        description: Ours, from the file.
      - name: agrees
        data_type: boolean
        description: Whether the two differ by no more than the official figure's rounding.
      - name: official_source
        data_type: varchar
        description: Where we have the official figure from.
      - *reliability
      - *notes

  - name: build_methods
    description: One row per method of this build, shipped or the user's own, with its building blocks.
    data_tests:
      - proxdet.unique_key:
          name: build_methods_key_is_unique
          arguments: {columns: [method]}
    columns:
      - name: method
        data_type: varchar
        description: Name of the method.
      - name: label
        data_type: varchar
        description: Its name for readers.
      - name: exposure
        data_type: varchar
        description: >-
          Who counts as able to conceive: union or sexual.
      - name: marital_fertility
        data_type: varchar
        description: >-
          How g(a) is had: ratio, married_women or current_age.
      - name: teen_rule
        data_type: boolean
        description: Whether g(15-19) is the constant teen_fertility_ratio times g(20-24).
      - name: contraception
        data_type: varchar
        description: classic or revised.
      - name: subtract_overlap
        data_type: boolean
        description: Whether use while not at risk is left out of a revised Cc.
      - name: age_weights
        data_type: varchar
        description: >-
          The weights of Cc(a): fecundity or natural.
      - name: effectiveness_table
        data_type: varchar
        description: The table of contraceptive effectiveness.
      - name: infecundability
        data_type: varchar
        description: The duration that Ci starts from.
      - name: abortion
        data_type: varchar
        description: >-
          Where Ca comes from: rate, reported or residual.
      - name: total_fecundity
        data_type: double
        description: TF, in births per woman.
      - name: pool_subgroups
        data_type: boolean
        description: Whether subgroups' ages are pooled into three groups.
      - name: fecundity_adjustments
        data_type: varchar
        description: r(a) from 15-19 to 45-49, which a revised Cc uses.
      - name: fecundity_rates
        data_type: varchar
        description: ff(a) from 15-19 to 45-49, which revised methods use.
      - name: citation
        data_type: varchar
        description: Where the method is from.
      - name: overlap
        data_type: varchar
        description: The users whom a revised Cc leaves out, as none, not_at_risk or insusceptible.

  - name: indicators
    description: >-
      One row per population and indicator, whatever the method. One that the survey cannot give has no row.
    data_tests:
      - proxdet.unique_key:
          name: indicators_key_is_unique
          arguments: {columns: [population_id, measure]}
    columns:
      - *population_id
      - *survey_id
      - *source
      - *area_level
      - *area
      - *parent_area
      - *dimension
      - *category
      - name: measure
        data_type: varchar
        description: >-
          married, contraceptive_prevalence, all_women_prevalence, unmet_need, childless, infecund, spouse_away,
          no_recent_sex, hysterectomy or sterility_index. The last six enter no index.
      - name: estimate
        data_type: double
        description: A weighted proportion, from 0 to 1, or the sterility index.
      - *standard_error
      - *lower
      - *upper
      - name: women_unweighted
        data_type: bigint
        description: The women in its denominator. Null for a summary table.
      - name: reliability
        data_type: varchar
        description: suppress or caution where such women are fewer than the constants allow, and else ok.
      - *notes
      - *row_flags

  - name: method_inputs
    description: >-
      One row per population, method and age group, and one for the total: what went into the indices. It covers the
      nation, its subgroups and the regions.
    data_tests:
      - proxdet.unique_key:
          name: method_inputs_key_is_unique
          arguments: {columns: [population_id, method, age_group]}
    columns:
      - *population_id
      - *survey_id
      - *source
      - *area_level
      - *area
      - *parent_area
      - *dimension
      - *category
      - *method
      - name: age_group
        data_type: varchar
        description: Such as 15-19; 15-24, 25-34 and 35-49 where ages are pooled; or total.
      - name: exposed
        data_type: double
        description: m(a), the share of women who are in a union, or sexually exposed.
      - name: marital_fertility
        data_type: double
        description: g(a), births a year per exposed woman, after any teen rule.
      - name: prevalence
        data_type: double
        description: u(a) or u, the share of exposed women who use contraception.
      - name: overlap
        data_type: double
        description: o(a), the share who use it while not at risk. Revised methods only.
      - name: effectiveness
        data_type: double
        description: e(a) or e, the mean effectiveness of what is used.
      - name: infecundable_months
        data_type: double
        description: i, and i(a) for revised methods.
      - name: asfr
        data_type: double
        description: f(a), births per woman a year.
      - name: abortions_per_woman_year
        data_type: double
        description: ab(a), which gives Ca(a). Revised methods only.
      - name: births_averted_per_abortion
        data_type: double
        description: b, and b(a) for revised methods.
      - name: fecundity_adjustment
        data_type: double
        description: r(a). Revised methods only.
      - name: fecundity_rate
        data_type: double
        description: ff(a), or 0 at ages that the survey does not cover. Revised methods only.
      - name: tfr
        data_type: double
        description: The observed TFR, in the total row.
      - name: total_marital_fertility
        data_type: double
        description: A summary table's own, in the total row.
      - name: total_abortion_rate
        data_type: double
        description: TAR, in the total row. Null where Ca is assumed, given or a residual.
      - name: years
        data_type: integer
        description: The age group's width, by which it is weighted.
      - *reliability
      - *notes
      - *row_flags
