# @package _global_
description: Kang et al. 2013, Table 1, the effect of the pattern search's tolerance.
published: published/kang2013_tolerance.csv
suite: kang2013_tuning
runs: 50
control: hjabc_1e-3
algo:
  - {name: hjabc, label: hjabc_1e-1, tolerance: 1e-1}
  - {name: hjabc, label: hjabc_1e-3, tolerance: 1e-3}
  - {name: hjabc, label: hjabc_1e-5, tolerance: 1e-5}
  - {name: hjabc, label: hjabc_1e-7, tolerance: 1e-7}
  - {name: hjabc, label: hjabc_1e-9, tolerance: 1e-9}
