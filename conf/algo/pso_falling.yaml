# The settings of Bansal et al. 2014, as we read them. They were the defaults of pso in release 0.1.
name: pso
population: 50
c1: 2
c2: 2
w_start: 1
w_end: 0.1
guides_each_cycle: true
