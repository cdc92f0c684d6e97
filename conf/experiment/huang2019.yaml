# @package _global_
description: Huang et al. 2019, EHABC against four ABC variants on six functions.
published: published/huang2019.csv
suite: huang2019
runs: 30
algo:
  - ehabc
  - {name: ehabc, label: ehabc_all, reading_of: ehabc, one_coordinate: false}
  - abc
  - gabc
  - habc_crossover
  - eabc
  - {name: eabc, label: eabc_all, reading_of: eabc, one_coordinate: false}
params:
  population: {10: 40, 50: 200}
  limit: 200
  onlookers: roulette
parts:
  # The paper's Max.FE. The budget only caps three trials for each source and cycle.
  - cycles: {10: 2000, 50: 100000}
    budget: {10: 250000, 50: 61000000}
  - reading: Max.FE counts evaluations
    budget: {10: 2000, 50: 100000}
claims:
  - text: EHABC is the most accurate on most functions at D = 10 (Table 2).
    dim: 10
    <<: &best {kind: best, method: ehabc, against: [abc, gabc, habc_crossover, eabc], measure: mean_error}
  - text: EHABC is the most accurate on most functions at D = 50 (Table 3).
    dim: 50
    <<: *best
