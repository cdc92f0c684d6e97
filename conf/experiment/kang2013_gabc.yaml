# @package _global_
description: Kang et al. 2013, Table 5, Hooke-Jeeves ABC against GABC. Its settings, Zhu and Kwong's, are from memory.
published: published/kang2013_gabc.csv
runs: 30
budget: 400000
target: null
algo: [hjabc, {name: gabc, onlookers: roulette}]
params: {population: 40}
function:
  - {name: schaffer, dim: [2, 3]}
  - {name: rosenbrock, dim: [2, 3], bounds: [-50, 50]}
  - {name: sphere, dim: [30, 60]}
  - {name: griewank, dim: [30, 60]}
  - {name: rastrigin, dim: [30, 60]}
  - {name: ackley, dim: [30, 60], bounds: [-32.768, 32.768]}
claims:
  - text: Hooke-Jeeves ABC is at least as accurate as GABC on every problem.
    <<: {kind: best, method: hjabc, against: [gabc], measure: mean_value}
