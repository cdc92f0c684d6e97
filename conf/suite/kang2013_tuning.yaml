source: Kang, Li and Li 2013, Tables 1 and 2
budget: 200000
target: null
dim: 30
functions:
  - sphere
  - colville
  - rosenbrock
  - schwefel_1_2
  - zakharov
  - ackley
  - griewank
  - rastrigin
  - {name: fletcher_powell, dim: 10}
  - {name: modified_shekel_foxholes, dim: 10}
