source: The six functions of Huang et al. 2019, Table 1
functions: [sphere, rosenbrock, rastrigin, griewank, ackley, schwefel_2_26_zeroed]
