source: Agarwal and Mehta 2019, Table 2; bounds and budget are inferred from its ABC column
dim: 100
budget: 320000
functions:
  - {name: rosenbrock, bounds: [-2.048, 2.048]}
  - {name: ackley, bounds: [-32.768, 32.768]}
  - rastrigin
  - griewank
  - weierstrass
  - schwefel_2_26
  - shifted_sphere
  - shifted_schwefel_1_2
  - shifted_rosenbrock
  - shifted_rastrigin
