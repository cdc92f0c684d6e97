# @package _global_
description: Alam et al. 2016, ABC against two DE strategies on seven functions.
published: published/alam2016.csv
suite: alam2016
runs: 30  # the paper does not say
algo:
  - {name: abc, limit: 100, onlookers: roulette}
  - {name: de, label: de_best_1_exp, strategy: best/1/exp}
  - {name: de, label: de_rand_1_exp, strategy: rand/1/exp}
params: {population: 100, F: 0.5, CR: 0.9}
# The paper counts generations. The budget only caps ABC's 201 evaluations in each.
function:
  - {name: schwefel_2_26, cycles: 9000, budget: 1810000}
  - {name: rastrigin, cycles: 5000, budget: 1010000}
  - {name: ackley, cycles: 1500, budget: 302000}
  - {name: griewank, cycles: 2000, budget: 403000}
  - {name: rosenbrock, cycles: 20000, budget: 4030000}
  - {name: penalized_1, cycles: 1500, budget: 302000}
  - {name: penalized_2, cycles: 1500, budget: 302000}
claims:
  - text: ABC's mean error over the seven functions is far below that of both DE variants.
    kind: average
    <<: &rivals {method: abc, against: [de_best_1_exp, de_rand_1_exp], measure: mean_error}
  - text: ABC is the best method on Schwefel, Ackley and Penalized 2.
    kind: best
    alone: true
    functions: [schwefel_2_26, ackley, penalized_2]
    <<: *rivals
