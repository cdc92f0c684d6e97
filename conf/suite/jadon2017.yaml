source: Jadon et al. 2017, Table 1 (f1 to f20), with its bounds as printed
budget: 200000
target: 1e-5
functions:
  - {name: sphere, dim: 30, bounds: [-5.12, 5.12]}
  - {name: rosenbrock, dim: 30, target: 1e-2}
  - {name: ackley, dim: 30, bounds: [-1, 1]}
  - {name: alpine, dim: 30}
  - {name: cosine_mixture, dim: 30}
  - {name: exponential, dim: 30}
  - {name: zakharov, dim: 30, bounds: [-5.12, 5.12], target: 1e-2}
  - {name: salomon, dim: 30, target: 1e-1}
  - {name: inverted_cosine_wave, dim: 10}
  - {name: neumaier_3, dim: 10, target: 1e-1}
  - colville
  - branin
  - kowalik
  - {name: shifted_rosenbrock, dim: 10, target: 1e-1}
  - {name: shifted_sphere, dim: 10}
  - {name: shifted_ackley, dim: 10}
  - {name: goldstein_price, target: 1e-14}
  - six_hump_camel
  - {name: easom, bounds: [-10, 10], target: 1e-13}
  - {name: hosaki, target: 1e-6}
