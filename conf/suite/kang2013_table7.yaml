source: Kang, Li and Li 2013, Table 7; the bounds of Bohachevsky, Easom, sphere and Rosenbrock are assumed
defaults: [kang2013, _self_]
functions:
  - branin
  - bohachevsky_1
  - easom
  - goldstein_price
  - shubert
  - {name: sphere, dim: 3}
  - hartmann_3
  - shekel_5
  - shekel_7
  - shekel_10
  - {name: rosenbrock, dim: [5, 10]}
  - {name: zakharov, dim: [5, 10]}
  - hartmann_6
