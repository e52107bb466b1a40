# Invented figures, round enough to work through by hand.
surveys: [totals.csv, ages.csv, templates]
target_tfr: 1.5
scenarios:
  - {name: set use, surveys: [late], prevalence: {set: 0.75}}
  - {name: shift use, surveys: [late, ages_late], prevalence: {shift: -0.25}}
  - {name: too much use, surveys: [late], prevalence: {shift: 0.75}}
  - {name: set mix, surveys: [late], method_mix: {set: {withdrawal: 1}}}
  - {name: shift mix, surveys: [late], method_mix: {shift: {pill: -0.5, iud: 0.5}}}
  - {name: overdrawn mix, surveys: [late], method_mix: {shift: {pill: -0.75, iud: 0.75}}}
  - {name: set months, surveys: [late], infecundable_months: {set: 21.5}}
  - {name: shift months, surveys: [late], infecundable_months: {shift: -5}}
  - {name: no abortion, surveys: [late], abortion_rate: {set: 0}}
  - {name: more abortion, surveys: [late], abortion_rate: {shift: 20}}
  - {name: no teen marriage, surveys: [ages_late], married: {set: 0, ages: [15-19]}}
  - {name: fewer marry, surveys: [ages_late], married: {shift: -0.1}}
  - {name: towns, dimension: residence, categories: [urban], surveys: [late], infecundable_months: {set: 6.5}}
  - {name: misspelt, areas: [Tesland], prevalence: {shift: 0.1}}
