source: Alam et al. 2016, Table 1
dim: 30
functions: [schwefel_2_26, rastrigin, ackley, griewank, rosenbrock, penalized_1, penalized_2]
