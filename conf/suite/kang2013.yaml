source: Kang, Li and Li 2013, Table 3; bounds that it does not state are the customary ones
budget: 300000
target: 1e-6           # eq. 8: a run succeeds below 1e-4 |f*| + 1e-6
relative_target: 1e-4
functions:
  - beale
  - goldstein_price
  - matyas
  - {name: schaffer, dim: 2}
  - de_jong_foxholes
  - shubert
  - hartmann_3
  - helical_valley
  - colville
  - kowalik
  - perm
  - power_sum
  - shekel_10
  - {name: fletcher_powell, dim: [5, 10]}
  - {name: modified_langerman, dim: [5, 10]}
  - {name: modified_shekel_foxholes, dim: [5, 10]}
  - hartmann_6
  - michalewicz
  - {name: whitley, dim: 10}
  - {name: powell, dim: 24}
  - {name: quartic, dim: 30}
  - {name: schwefel_2_21, dim: 30}
  - {name: schwefel_2_26_zeroed, dim: 30}
  - {name: step, dim: 30}
  - {name: weierstrass, dim: 30}
  - {name: ackley, dim: [30, 100]}
  - {name: griewank, dim: [30, 100]}
  - {name: penalized_1, dim: [30, 100]}
  - {name: penalized_2, dim: [30, 100]}
  - {name: rastrigin, dim: [30, 100]}
  - {name: rosenbrock, dim: [30, 100]}
  - {name: schwefel_1_2, dim: [30, 100]}
  - {name: sphere, dim: [30, 100]}
  - {name: schwefel_2_22_squared, dim: [30, 100]}
  - {name: zakharov, dim: [30, 100]}
