models:
  - name: int_asked_pairs
    description: The pairs of populations that the user names for comparison.

  - name: int_compared
    description: Each pair's figures side by side, with what limits their comparison.

  - name: int_earlier_rounds
    description: >-
      For each estimate, the same population in the latest and in the first earlier round that have all four indices.

  - name: int_pair_notes
    description: For each pair, the notes that its sides share, and each side's own.

  - name: int_pairs
    description: Every pair that is compared, by each method that gives both sides all four indices.

  - name: int_population_pairs
    description: >-
      The pairs that are the same whatever the method: a part and its total, the ends of a dimension, and the user's.

  - name: int_round_pairs
    description: Each estimate beside that of its previous round.

  - name: int_sampled_pairs
    description: The pairs whose difference gets a sampling error, since both sides have women.

  - name: int_sides
    description: Each estimate as one side of a pair, and each total with its ages pooled where the other side's are.

  - name: int_term_ranges
    description: How far each term of a difference reaches over the ranges of the two sides' abortion rates.

  - name: int_terms
    description: >-
      One row per pair, method and factor: its term of the difference in TFR, with its intervals.

  - name: int_unexplained_pairs
    description: A finding for each pair that the user names and no method can compare.

  - name: int_who_was_asked
    description: For each survey, the questions that women outside a union were and were not asked.
