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
  - &base_population_id
    name: base_population_id
    data_type: varchar
    description: The population that it is set against.
  - &base_survey_id
    name: base_survey_id
    data_type: varchar
    description: The base's survey.
  - &base_area
    name: base_area
    data_type: varchar
    description: The base's area.
  - &base_dimension
    name: base_dimension
    data_type: varchar
    description: The base's dimension.
  - &base_category
    name: base_category
    data_type: varchar
    description: The base's category.
  - &reliability
    name: reliability
    data_type: varchar
    description: ok, caution or suppress, the worst of the populations behind the row. Do not publish suppress.
  - &notes
    name: notes
    data_type: varchar
    description: The wording of every flag that touches this row's figures, separated by semicolons.
  - &methods
    name: methods
    data_type: bigint
    description: Methods that measure the term.
  - &lowest
    name: lowest
    data_type: double
    description: The least of their terms, in births per woman.
  - &highest
    name: highest
    data_type: double
    description: The greatest of their terms.
  - &methods_up
    name: methods_up
    data_type: bigint
    description: Those whose sampling interval lies above 0. A term without an interval counts by its sign.
  - &methods_down
    name: methods_down
    data_type: bigint
    description: Those whose interval lies below 0.
  - &methods_disagree
    name: methods_disagree
    data_type: boolean
    description: Whether some find it above 0 and some below.
  - &intervals_overlap
    name: intervals_overlap
    data_type: boolean
    description: >-
      Whether all the methods' sampling intervals overlap. If not, the term's size depends on the method. Null without
      intervals.
  - &lowest_method
    name: lowest_method
    data_type: varchar
    description: The method that gives the least.
  - &highest_method
    name: highest_method
    data_type: varchar
    description: The method that gives the greatest.
  - &example_up_method
    name: example_up_method
    data_type: varchar
    description: The first method of build_methods that finds it above 0.
  - &example_up_births
    name: example_up_births
    data_type: double
    description: That method's term.
  - &example_down_method
    name: example_down_method
    data_type: varchar
    description: The first method that finds it below 0.
  - &example_down_births
    name: example_down_births
    data_type: double
    description: That method's term.

models:
  - name: method_agreement
    description: >-
      One row per pair of populations, kind and factor: how far the methods agree on its term. It has every pair of
      comparisons, change_exact and gap_to_total, whose rows hold the notes.
    data_tests:
      - proxdet.unique_key:
          arguments: {columns: [population_id, kind, base_population_id, factor]}
    columns:
      - *population_id
      - *survey_id
      - *source
      - *area_level
      - *area
      - *parent_area
      - *dimension
      - *category
      - name: kind
        data_type: varchar
        description: As in comparisons; previous_round also for change_exact, and total for gap_to_total.
      - *base_population_id
      - *base_survey_id
      - *base_area
      - *base_dimension
      - *base_category
      - name: factor
        data_type: varchar
        description: One of the four determinants, or implied_fecundity.
      - *methods
      - *lowest
      - *highest
      - *methods_up
      - *methods_down
      - *methods_disagree
      - *intervals_overlap
      - *lowest_method
      - *highest_method
      - *example_up_method
      - *example_up_births
      - *example_down_method
      - *example_down_births
      - *reliability

  - name: gap_change
    description: >-
      One row per gap within a survey, method, earlier round and factor: the gap less that between the same two
      populations in the earlier round. The factors' rows sum to that of tfr.
    data_tests:
      - proxdet.unique_key:
          arguments: {columns: [population_id, method, kind, base_population_id, earlier_survey_id, factor]}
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
        description: ends, for a dimension's first category against its last; or asked, for a pair that the user named.
      - *base_population_id
      - *base_survey_id
      - *base_area
      - *base_dimension
      - *base_category
      - name: factor
        data_type: varchar
        description: tfr, for the whole gap; one of the four determinants; or implied_fecundity.
      - name: earlier_survey_id
        data_type: varchar
        description: The country's previous or first round.
      - name: births
        data_type: double
        description: The later gap, or its term, less the earlier, in births per woman.
      - name: standard_error
        data_type: double
        description: >-
          Its standard error: the two rounds' variances add.
      - name: lower
        data_type: double
        description: Lower end of the interval (at the constant interval_z). Null for a term that is not measured.
      - name: upper
        data_type: double
        description: Upper end of the interval (at the constant interval_z). Null for a term that is not measured.
      - name: since
        data_type: varchar
        description: >-
          Which the earlier round is: previous_round, or first_round where that is another.
      - name: earlier_population_id
        data_type: varchar
        description: The same population in the earlier round.
      - name: earlier_births
        data_type: double
        description: The gap, or its term, in the earlier round.
      - name: later_births
        data_type: double
        description: The same in this round.
      - name: trend
        data_type: varchar
        description: narrowed, widened, reversed or unchanged, whether or not that is significant.
      - name: is_measured
        data_type: boolean
        description: >-
          False where either round did not measure the term, or the rounds rest on different questions or sources.
      - name: is_significant
        data_type: boolean
        description: Whether the interval leaves out 0. Null without one.
      - *methods
      - *lowest
      - *highest
      - *methods_up
      - *methods_down
      - *methods_disagree
      - *intervals_overlap
      - *lowest_method
      - *highest_method
      - *example_up_method
      - *example_up_births
      - *example_down_method
      - *example_down_births
      - *reliability
      - *notes
      - name: row_flags
        data_type: varchar
        description: Codes of the flags on this row alone, separated by spaces. The table flags has its population's.

  - name: tfr_trends
    description: >-
      One row per country with several rounds: its latest TFR against its first, whether or not any method can compare
      them.
    data_tests:
      - proxdet.unique_key:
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
      - *base_population_id
      - *base_survey_id
      - name: tfr_observed
        data_type: double
        description: The latest round's total fertility rate.
      - name: base_tfr
        data_type: double
        description: The first round's.
      - name: tfr_difference
        data_type: double
        description: The latest less the first.
      - name: tfr_standard_error
        data_type: double
        description: Its standard error, where both rounds have one.
      - name: tfr_difference_lower
        data_type: double
        description: Lower end of its interval (at the constant interval_z).
      - name: tfr_difference_upper
        data_type: double
        description: Upper end of its interval (at the constant interval_z).
      - name: tfr_is_significant
        data_type: boolean
        description: Whether that interval leaves out 0. Null without one.
      - *reliability
      - *notes

  - name: share_ranks
    description: >-
      One row per whole area or row of a summary table, method and determinant: the order of the shares. contributions
      says which are level with the first.
    data_tests:
      - proxdet.unique_key:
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
      - name: share_pct
        data_type: double
        description: Its share of the reduction in fertility.
      - name: share_rank
        data_type: bigint
        description: 1 for the largest share, up to 4.
      - name: share_without_abortion_pct
        data_type: double
        description: Its share if Ca were 1, to set beside a round in which that is assumed. Null for abortion.
      - *reliability
      - *notes

  - name: sample_characteristics
    description: >-
      One row per survey with microdata, characteristic and category: the women aged 15-49 whom the figures rest on.
    data_tests:
      - proxdet.unique_key:
          arguments: {columns: [survey_id, characteristic, category]}
    columns:
      - *survey_id
      - name: characteristic
        data_type: varchar
        description: >-
          age_group, union, region, or a dimension. A user's variable that has one of those three names ends in
          _in_file.
      - name: category
        data_type: varchar
        description: >-
          The age group; never, current or former; the region; or the subgroup. `no answer` has the women who gave none.
      - name: women_unweighted
        data_type: bigint
        description: Women interviewed.
      - name: women_weighted
        data_type: double
        description: Their weighted number, scaled so that the survey's total is the number interviewed.
      - name: women_pct
        data_type: double
        description: Their weighted percentage of the survey's women.
      - name: characteristic_label
        data_type: varchar
        description: The characteristic as readers see it.
      - name: category_label
        data_type: varchar
        description: The category as readers see it.
      - name: position
        data_type: bigint
        description: The row's place in the survey's table.
      - *source
      - name: is_ever_married_sample
        data_type: boolean
        description: >-
          Whether only ever-married women were interviewed. The rows then describe them, with no all-women factor.
