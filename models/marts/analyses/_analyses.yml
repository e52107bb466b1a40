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
    description: >-
      microdata, summary, published or simulated, or mixed for a fit across surveys. Simulated data describes no real
      people.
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
  - &earlier_survey_id
    name: earlier_survey_id
    data_type: varchar
    description: The latest earlier round that has all four indices for this population and method.
  - &age_group
    name: age_group
    data_type: varchar
    description: Age group, such as 15-19. A method that pools subgroups has 15-24, 25-34 and 35-49.
  - &borders_changed
    name: borders_changed
    data_type: boolean
    description: Whether the area had other borders in the earlier round. Null where that is not known.
  - &reliability
    name: reliability
    data_type: varchar
    description: ok, caution or suppress, from unweighted counts or a source's brackets. Do not publish suppress.
  - &notes
    name: notes
    data_type: varchar
    description: The wording of every flag that touches this row's figures, separated by semicolons.
  - &row_flags
    name: row_flags
    data_type: varchar
    description: Codes of the flags on this row alone, separated by spaces. The table flags has its population's.
  - &factor
    name: factor
    data_type: varchar
    description: One of the four determinants, or implied_fecundity.
  - &direction
    name: direction
    data_type: varchar
    description: lowered, raised or unchanged.
  - &share_of_direction_pct
    name: share_of_direction_pct
    data_type: double
    description: The factor's share among those that moved fertility the same way.
  - &determinant
    name: determinant
    data_type: varchar
    description: marriage, contraception, abortion or infecundability.
  - &tfr_observed
    name: tfr_observed
    data_type: double
    description: Total fertility rate in the survey's window (36 months unless set), births per woman.
  - &implied_fecundity
    name: implied_fecundity
    data_type: double
    description: Observed TFR divided by the four indices.
  - &regions
    name: regions
    data_type: bigint
    description: Regions that the figures rest on, or nations across surveys. Those marked suppress are left out.
  - &asfr_r_squared
    name: asfr_r_squared
    data_type: double
    description: >-
      Squared correlation of predicted with observed age-specific rates. In model_fit it pools the ages, and so mostly
      measures the age curve; model_fit_by_age has the fit within each age group.
  - &asfr_mean_difference_pct
    name: asfr_mean_difference_pct
    data_type: double
    description: Mean percent difference of predicted from observed age-specific rates.
  - &is_measured
    name: is_measured
    data_type: boolean
    description: False where the term is an artefact of the two sides' sources or questions. row_flags says why.
  - &is_significant
    name: is_significant
    data_type: boolean
    description: Whether the term's interval, the overall one where it has both, leaves out 0. Null without one.
  - &size_rank
    name: size_rank
    data_type: bigint
    description: 1 for the largest measured term of a determinant, whatever its sign. Null for implied_fecundity.
  - &tfr_difference
    name: tfr_difference
    data_type: double
    description: The population's TFR less its base's.
  - &tfr_standard_error
    name: tfr_standard_error
    data_type: double
    description: Jackknife standard error of that difference.
  - &tfr_difference_lower
    name: tfr_difference_lower
    data_type: double
    description: Lower end of the interval (at the constant interval_z) of the difference in TFR.
  - &tfr_difference_upper
    name: tfr_difference_upper
    data_type: double
    description: Upper end of the interval (at the constant interval_z) of the difference in TFR.
  - &tfr_is_significant
    name: tfr_is_significant
    data_type: boolean
    description: Whether that interval leaves out 0. Null without one.
  - &births_at_lowest_rate
    name: births_at_lowest_rate
    data_type: double
    description: >-
      A change's term with each round's abortion rate at the lower end of its range. Null where neither has a range.
  - &births_at_highest_rate
    name: births_at_highest_rate
    data_type: double
    description: A change's term with each round's abortion rate at the upper end of its range.

models:
  - name: age_projections
    description: >-
      One row per population, revised method, earlier round and age group: the projection by age.
    data_tests:
      - proxdet.unique_key:
          name: age_projections_key_is_unique
          arguments: {columns: [population_id, method, earlier_survey_id, age_group]}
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
      - *earlier_survey_id
      - *age_group
      - name: earlier_fecundity_rate
        data_type: double
        description: The earlier round's rate divided by its four indices.
      - name: asfr_projected
        data_type: double
        description: This round's four indices times that rate.
      - name: asfr_observed
        data_type: double
        description: Births per woman per year.
      - *borders_changed
      - *reliability
      - *notes
      - *row_flags
      - name: asfr_projected_cm_cc
        data_type: double
        description: The earlier round's rate times the ratio of m(a) Cc(a), so that only those two move.

  - name: change_exact
    description: >-
      One row per population, method, earlier round and factor: births that sum to the change in TFR.
    data_tests:
      - proxdet.unique_key:
          name: change_exact_key_is_unique
          arguments: {columns: [population_id, method, earlier_survey_id, factor]}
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
      - *earlier_survey_id
      - *factor
      - name: earlier_value
        data_type: double
        description: The factor in the earlier round.
      - name: later_value
        data_type: double
        description: The factor in this round.
      - name: earlier_tfr
        data_type: double
        description: Observed TFR in the earlier round.
      - name: later_tfr
        data_type: double
        description: Observed TFR in this round.
      - name: births
        data_type: double
        description: The factor's term of the change, in births per woman.
      - name: standard_error
        data_type: double
        description: Jackknife standard error, where both rounds have microdata and errors are on.
      - name: lower
        data_type: double
        description: Lower end of the interval (at the constant interval_z).
      - name: upper
        data_type: double
        description: Upper end of the interval (at the constant interval_z).
      - *direction
      - *share_of_direction_pct
      - *borders_changed
      - *reliability
      - *notes
      - name: earlier_population_id
        data_type: varchar
        description: The same population in the earlier round.
      - *row_flags
      - name: lower_overall
        data_type: double
        description: >-
          Lower end of the interval (at the constant interval_z) with both rounds' ranges of the abortion rate, where its term is measured.
      - name: upper_overall
        data_type: double
        description: >-
          Upper end of the interval (at the constant interval_z) with both rounds' ranges of the abortion rate, where its term is measured.
      - *is_measured
      - *is_significant
      - *size_rank
      - *tfr_difference
      - *tfr_standard_error
      - *tfr_difference_lower
      - *tfr_difference_upper
      - *tfr_is_significant
      - *births_at_lowest_rate
      - *births_at_highest_rate

  - name: change_proportional
    description: >-
      One row per population, method, earlier round and determinant: Dash and Nagdeve's decomposition.
    data_tests:
      - proxdet.unique_key:
          name: change_proportional_key_is_unique
          arguments: {columns: [population_id, method, earlier_survey_id, determinant]}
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
      - *earlier_survey_id
      - *determinant
      - name: proportional_change
        data_type: double
        description: The later index over the earlier, minus 1.
      - name: share_of_sum_pct
        data_type: double
        description: Its share of the four changes summed.
      - name: sum_of_changes
        data_type: double
        description: The four proportional changes summed.
      - name: tfr_change
        data_type: double
        description: The later observed TFR over the earlier, minus 1.
      - name: interaction
        data_type: double
        description: tfr_change minus sum_of_changes.
      - *borders_changed
      - *reliability
      - *notes
      - *row_flags

  - name: comparisons
    description: >-
      One row per pair of populations, kind, method and factor: births that sum to the population's TFR less its base's.
      gap_to_total has the gaps from a total, and change_exact the subgroups' changes since the previous round.
      A subgroup is set against its first round only if both have enough women to publish.
    data_tests:
      - proxdet.unique_key:
          name: comparisons_key_is_unique
          arguments: {columns: [population_id, method, kind, base_population_id, factor]}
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
      - name: kind
        data_type: varchar
        description: >-
          previous_round; first_round, where that is another; ends, for a dimension's first category against its
          last; or asked, for a pair that the user named.
      - name: base_population_id
        data_type: varchar
        description: The population that it is set against.
      - name: base_survey_id
        data_type: varchar
        description: The base's survey.
      - name: base_area
        data_type: varchar
        description: The base's area.
      - name: base_dimension
        data_type: varchar
        description: The base's dimension.
      - name: base_category
        data_type: varchar
        description: The base's category.
      - *factor
      - name: births
        data_type: double
        description: The factor's term of the difference, in births per woman.
      - name: standard_error
        data_type: double
        description: Jackknife standard error of births, where both sides have microdata and errors are on.
      - name: lower
        data_type: double
        description: Lower end of the interval (at the constant interval_z). Null for a term that is not measured.
      - name: upper
        data_type: double
        description: Upper end of the interval (at the constant interval_z). Null for a term that is not measured.
      - name: lower_overall
        data_type: double
        description: That lower end with both sides' ranges of the abortion rate, where its term is measured.
      - name: upper_overall
        data_type: double
        description: That upper end with both sides' ranges of the abortion rate, where its term is measured.
      - *direction
      - *share_of_direction_pct
      - *tfr_observed
      - name: base_tfr
        data_type: double
        description: The base's observed TFR.
      - *tfr_difference
      - *tfr_standard_error
      - *borders_changed
      - *reliability
      - *notes
      - *row_flags
      - *is_measured
      - *is_significant
      - *size_rank
      - *tfr_difference_lower
      - *tfr_difference_upper
      - *tfr_is_significant
      - *births_at_lowest_rate
      - *births_at_highest_rate

  - name: fecundity_sensitivity
    description: One row per population, method and total fecundity that Tiwari et al. tried.
    data_tests:
      - proxdet.unique_key:
          name: fecundity_sensitivity_key_is_unique
          arguments: {columns: [population_id, method, total_fecundity]}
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
      - name: total_fecundity
        data_type: double
        description: The value tried.
      - name: tfr_predicted
        data_type: double
        description: The four indices times total fecundity.
      - *tfr_observed
      - name: difference_pct
        data_type: double
        description: Percent difference of predicted from observed TFR.
      - name: is_best_fit
        data_type: boolean
        description: Whether this value comes closest for this population.
      - name: regions_mean_absolute_difference_pct
        data_type: double
        description: Mean size of that difference over the survey's regions.
      - name: is_best_fit_for_regions
        data_type: boolean
        description: Whether this value makes that mean the smallest.
      - *reliability
      - *notes
      - name: regions_mean_difference_pct
        data_type: double
        description: The mean of difference_pct, with its sign, over the survey's regions that are not suppressed.

  - name: fertility_cascade
    description: >-
      One row per population and method: Visaria's steps from fecundity down to the TFR.
    data_tests:
      - proxdet.unique_key:
          name: fertility_cascade_key_is_unique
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
      - *implied_fecundity
      - name: total_natural_fertility
        data_type: double
        description: TN, the TFR divided by Cm, Cc and Ca.
      - name: marital_fertility_without_contraception
        data_type: double
        description: The TFR divided by Cm and Cc.
      - name: total_marital_fertility
        data_type: double
        description: TM, the TFR divided by Cm.
      - *tfr_observed
      - *reliability
      - *notes

  - name: gap_to_total
    description: >-
      One row per population, method and factor: births that sum to its gap in TFR from its total.
    data_tests:
      - proxdet.unique_key:
          name: gap_to_total_key_is_unique
          arguments: {columns: [population_id, method, factor]}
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
      - name: total_population_id
        data_type: varchar
        description: >-
          The total: a subgroup's area, a district's region, or a region's nation.
      - *factor
      - *tfr_observed
      - name: total_tfr
        data_type: double
        description: The total's observed TFR.
      - name: births
        data_type: double
        description: The factor's term of the gap, in births per woman.
      - *direction
      - *share_of_direction_pct
      - *reliability
      - *notes
      - name: standard_error
        data_type: double
        description: Jackknife standard error of births, over the total's clusters.
      - name: lower
        data_type: double
        description: Lower end of the interval (at the constant interval_z). Null for an abortion term that is not measured.
      - name: upper
        data_type: double
        description: Upper end of the interval (at the constant interval_z). Null for an abortion term that is not measured.
      - *row_flags
      - *is_measured
      - *is_significant
      - *size_rank
      - *tfr_difference
      - *tfr_standard_error
      - *tfr_difference_lower
      - *tfr_difference_upper
      - *tfr_is_significant

  - name: method_range
    description: >-
      One row per population and determinant: how far its share depends on the method.
    data_tests:
      - proxdet.unique_key:
          name: method_range_key_is_unique
          arguments: {columns: [population_id, determinant]}
    columns:
      - *population_id
      - *survey_id
      - *source
      - *area_level
      - *area
      - *parent_area
      - *dimension
      - *category
      - *determinant
      - name: methods
        data_type: bigint
        description: Methods that give a share.
      - name: lowest_share_pct
        data_type: double
        description: The lowest share.
      - name: highest_share_pct
        data_type: double
        description: The highest share.
      - name: range_points
        data_type: double
        description: Highest minus lowest, in percentage points.
      - name: lowest_method
        data_type: varchar
        description: The method that gives the lowest.
      - name: highest_method
        data_type: varchar
        description: The method that gives the highest.
      - *reliability
      - *notes
      - *row_flags
      - name: methods_ranking_first
        data_type: bigint
        description: Methods by which this determinant has the largest share.
      - name: methods_first_in_tie
        data_type: bigint
        description: >-
          Those of them by which another share is level with it. Null for a survey's subgroups, where that is not
          tested.

  - name: model_fit
    description: >-
      One row per survey and method: the fit of the model across regions; and one per method across the build's
      surveys. Correlations need three areas.
    data_tests:
      - proxdet.unique_key:
          name: model_fit_key_is_unique
          arguments: {columns: [survey_id, source, method]}
    columns:
      - *survey_id
      - *source
      - *method
      - *regions
      - name: tfr_r_squared
        data_type: double
        description: Squared correlation of predicted with observed TFR.
      - name: tfr_mean_difference_pct
        data_type: double
        description: Mean percent difference of predicted from observed TFR.
      - *asfr_r_squared
      - *asfr_mean_difference_pct
      - name: cm_correlation
        data_type: double
        description: Correlation of Cm with observed TFR across regions.
      - name: cc_correlation
        data_type: double
        description: Correlation of Cc with observed TFR across regions.
      - name: ca_correlation
        data_type: double
        description: Correlation of Ca with observed TFR across regions.
      - name: ci_correlation
        data_type: double
        description: Correlation of Ci with observed TFR across regions.
      - *notes
      - name: across
        data_type: varchar
        description: regions, within one survey; or surveys, for the nations of the build, where survey_id is null.
      - *row_flags

  - name: model_fit_by_age
    description: >-
      One row per survey, revised method and age group: the fit across regions.
    data_tests:
      - proxdet.unique_key:
          name: model_fit_by_age_key_is_unique
          arguments: {columns: [survey_id, source, method, age_group]}
    columns:
      - *survey_id
      - *source
      - *method
      - *age_group
      - *regions
      - *asfr_r_squared
      - *asfr_mean_difference_pct
      - *notes
      - *row_flags

  - name: projection_fit
    description: >-
      One row per survey, method and projection: projected against observed rates, across the regions of both rounds.
    data_tests:
      - proxdet.unique_key:
          name: projection_fit_key_is_unique
          arguments: {columns: [survey_id, method, projection]}
    columns:
      - *survey_id
      - *source
      - *method
      - &projection
        name: projection
        data_type: varchar
        description: all_indices, marriage_and_contraception (only these move) or contraception_held.
      - *earlier_survey_id
      - *regions
      - name: tfr_r_squared
        data_type: double
        description: Squared correlation of projected with observed TFR.
      - name: tfr_mean_difference_pct
        data_type: double
        description: Mean percent difference of projected from observed TFR.
      - name: asfr_r_squared
        data_type: double
        description: The same for age-specific rates, with the ages pooled. Revised methods only.
      - name: asfr_mean_difference_pct
        data_type: double
        description: Mean percent difference of projected from observed age-specific rates.
      - *notes
      - *row_flags

  - name: projections
    description: >-
      One row per population, method, earlier round and projection: TFR from the earlier round's implied fecundity.
    data_tests:
      - proxdet.unique_key:
          name: projections_key_is_unique
          arguments: {columns: [population_id, method, earlier_survey_id, projection]}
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
      - *earlier_survey_id
      - *projection
      - name: earlier_implied_fecundity
        data_type: double
        description: Implied fecundity in the earlier round.
      - name: tfr_projected
        data_type: double
        description: The indices times that fecundity.
      - *tfr_observed
      - name: difference_pct
        data_type: double
        description: Percent difference of projected from observed TFR.
      - *borders_changed
      - *reliability
      - *notes
      - *row_flags

  - name: published_comparison
    description: >-
      One row per printed figure and survey: ours from the study's own inputs, or from microdata of its round.
    data_tests:
      - proxdet.unique_key:
          name: published_comparison_key_is_unique
          arguments: {columns: [population_id, method, age_group, measure, printed_in]}
    columns:
      - *population_id
      - *survey_id
      - *source
      - *area_level
      - *area
      - *parent_area
      - *dimension
      - *category
      - name: published_survey_id
        data_type: varchar
        description: The study and round that printed the figure.
      - *method
      - *age_group
      - name: measure
        data_type: varchar
        description: The figure, as named in the published_figures seed.
      - name: printed_in
        data_type: varchar
        description: Where it is printed, if the study prints it twice or outside its tables.
      - name: printed
        data_type: double
        description: The figure as printed. Null where only its fault is on record.
      - name: computed
        data_type: double
        description: Our figure.
      - name: difference
        data_type: double
        description: computed minus printed.
      - name: tolerance
        data_type: double
        description: The difference that the study's rounding allows.
      - name: status
        data_type: varchar
        description: >-
          input, recovered_from, agrees, explained, unexplained or missing; for microdata, from_microdata or
          not_in_file.
      - name: reason
        data_type: varchar
        description: Why the printed figure does not follow from the study's inputs.
      - *reliability
      - *notes
      - name: basis
        data_type: varchar
        description: >-
          What ours is worked out from: from_inputs, from_printed_indices, or passed_through for an input or another
          printing of one.

  - name: region_groups
    description: One row per survey, method and zone or band of TFR.
    data_tests:
      - proxdet.unique_key:
          name: region_groups_key_is_unique
          arguments: {columns: [survey_id, method, group_kind, group_name]}
    columns:
      - *survey_id
      - *source
      - *method
      - name: group_kind
        data_type: varchar
        description: zone or tfr_band.
      - name: group_name
        data_type: varchar
        description: The zone, or the band of observed TFR.
      - *regions
      - name: areas
        data_type: varchar
        description: The regions in the group.
      - name: mean_tfr_observed
        data_type: double
        description: Unweighted mean of the regions' observed TFR.
      - name: mean_tfr_predicted
        data_type: double
        description: Unweighted mean of the regions' predicted TFR.
      - name: mean_share_marriage_pct
        data_type: double
        description: Unweighted mean of the regions' shares for marriage.
      - name: mean_share_contraception_pct
        data_type: double
        description: Unweighted mean of the regions' shares for contraception.
      - name: mean_share_abortion_pct
        data_type: double
        description: Unweighted mean of the regions' shares for abortion.
      - name: mean_share_infecundability_pct
        data_type: double
        description: Unweighted mean of the regions' shares for infecundability.
      - *notes
      - name: tfr_r_squared_without_group
        data_type: double
        description: Squared correlation of predicted with observed TFR across all the other regions.
      - *row_flags
      - name: asfr_r_squared
        data_type: double
        description: >-
          Squared correlation of predicted with observed rates over the group's regions and ages. Revised methods only.
      - name: asfr_mean_difference_pct
        data_type: double
        description: Mean percent difference of those predicted rates from the observed ones.

  - name: scenarios
    description: >-
      One row per scenario, population and method: the indices and TFR when the inputs change and implied fecundity is
      held.
    data_tests:
      - proxdet.unique_key:
          name: scenarios_key_is_unique
          arguments: {columns: [population_id, method, scenario]}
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
      - name: scenario
        data_type: varchar
        description: Name of the scenario.
      - name: cm
        data_type: double
        description: Index of marriage, from 0 to 1.
      - name: cc
        data_type: double
        description: Index of contraception, from the constant cc_floor to 1.
      - name: ca
        data_type: double
        description: Index of abortion, from 0 to 1.
      - name: ci
        data_type: double
        description: Index of postpartum infecundability, from 0 to 1.
      - *implied_fecundity
      - *tfr_observed
      - name: tfr_scenario
        data_type: double
        description: The scenario's indices times the observed implied fecundity.
      - name: tfr_difference
        data_type: double
        description: tfr_scenario minus tfr_observed.
      - *reliability
      - *notes
      - *row_flags
      - name: abortion_rate
        data_type: double
        description: >-
          The scenario's own abortions per 1,000 women aged 15-49 a year, where the population has a rate.

  - name: target_prevalence
    description: >-
      One row per population and method: the prevalence that would give a target TFR, all else held. A classic method
      has it by a formula, and a revised one by solving the scenario `prevalence`.
    data_tests:
      - proxdet.unique_key:
          name: target_prevalence_key_is_unique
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
      - name: target_tfr
        data_type: double
        description: The setting target_tfr.
      - *tfr_observed
      - name: contraceptive_prevalence
        data_type: double
        description: Share of women in a union who use any method.
      - name: effectiveness
        data_type: double
        description: Mean effectiveness of the methods used. Where Cc was given, the one that it implies. Classic methods only.
      - name: prevalence_needed
        data_type: double
        description: >-
          Share of women in a union who would have to use a method. By a revised method it is null where none from 0
          to 1 gives the target, and row_flags says why.
      - name: is_out_of_reach
        data_type: boolean
        description: Whether contraception alone cannot reach the target.
      - *reliability
      - *notes
      - *row_flags
      - name: tfr_at_full_use
        data_type: double
        description: By a revised method, the TFR of the scenario that sets prevalence to 1.

  - name: what_if
    description: >-
      One row per nation or region, method, lever and step: the TFR with that one input moved. The report's sliders
      read it.
    data_tests:
      - proxdet.unique_key:
          name: what_if_key_is_unique
          arguments: {columns: [population_id, method, lever, step]}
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
      - name: lever
        data_type: varchar
        description: prevalence, married, infecundable_months, abortion_rate, or unmet_need for all of it met.
      - name: step
        data_type: double
        description: >-
          How far the input is moved: a shift, or a change in proportion.
      - name: is_relative
        data_type: boolean
        description: Whether the input is multiplied by 1 + step, and not shifted by it.
      - *tfr_observed
      - name: tfr_scenario
        data_type: double
        description: The TFR that the model then gives.
      - *reliability
      - *notes
      - *row_flags

  - name: indicator_fit
    description: >-
      One row per survey, method and indicator that the model leaves out: its association with implied fecundity across
      the regions that are not suppressed. A method whose Ca is a residual has none.
    data_tests:
      - proxdet.unique_key:
          name: indicator_fit_key_is_unique
          arguments: {columns: [survey_id, method, measure]}
    columns:
      - *survey_id
      - *source
      - *method
      - name: measure
        data_type: varchar
        description: A measure of indicators.
      - *regions
      - name: correlation
        data_type: double
        description: Pearson's correlation of the indicator with implied fecundity.
      - name: lower
        data_type: double
        description: Lower end of its interval (at the constant interval_z), by Fisher's transformation. It needs four regions.
      - name: upper
        data_type: double
        description: Upper end of that interval.
      - *notes
      - *row_flags
