# For an IPUMS-DHS extract whose unit of analysis is women. Select the variables below, and keep every woman.
# Name the Stata or CSV file, or the .dat.gz with its Stata command file (.do) beside it.
# See what is read with:  proxdet check --config ipums_dhs.yml
#
# This file has been tried on a simulated extract only. What is marked UNSEEN was not confirmed from IPUMS's
# documentation: compare it with your extract's codebook. A code that is not listed stops the build.

surveys:
  - path: idhs_00001.dat.gz
    # country: Kenya
    # An extract of several samples needs an entry for each. `proxdet check` lists them.
    # where: {SAMPLE: <its code>}
    columns:
      woman_id: IDHSPID
      weight: PERWEIGHT
      cluster: IDHSPSU
      interview_date: INTDATECMC
      date_of_birth: DOBCMC
      age: AGE
      date: KIDDOBCMC_?? # Select KIDDOBCMC_ALL, which brings KIDDOBCMC_01 onward.
      children_ever_born: CHEB
      all_women_factor: AWFACTT
      union: MARSTAT
      contraceptive: FPMETHNOW
      pregnant: PREGNANT
      education_years: EDYRTOTAL
      # region: <the sample's own variable of regions>
      # UNSEEN names and codes. Ci needs the first of these, and is better with the second.
      # amenorrheic: <IPUMS's name for DHS's V405>
      # abstaining: <its name for V406>
      # recent_sex: <its name for V536>
      # unmet_need: <its name for V626A>
      # UNSEEN codes.
      # residence: URBAN
      # wealth_score: WEALTHS
    codes:
      date: {9997-9998: undated, 9999: null} # UNSEEN
      children_ever_born: {98-99: null}
      union: {10: never, 20-29: current, 30-39: former, 98-99: null} # Seen: 10, 21, from 31, and 98.
      pregnant: {1: yes, 0: no, 8-9: null} # Seen: 1 and 9.
      education_years: {90-99: null} # UNSEEN
      # UNSEEN but for 0: these are the codes of its sister variable, FP1METH.
      contraceptive:
        0: none
        100: other
        101: pill
        102: iud
        103: injectable
        104: implant
        105: male_condom
        106: female_condom
        107: female_sterilization
        108: male_sterilization
        120: foam_or_jelly
        130: lactational_amenorrhea
        131: other
        200: other
        210-212: periodic_abstinence
        220: withdrawal
        230: other
        300: other
        998-999: null
      # amenorrheic: {<its code for yes>: yes, else: no}
      # residence: {<its code>: urban, <its code>: rural}

# Wealth quintiles as further subgroups.
# by: [WEALTHQ]
