# @package _global_
description: Kang et al. 2013, Table 2, the effect of the cycles between pattern searches.
published: published/kang2013_period.csv
suite: kang2013_tuning
runs: 50
control: hjabc_5n
algo:
  - {name: hjabc, label: hjabc_1n, period: 1}
  - {name: hjabc, label: hjabc_3n, period: 3}
  - {name: hjabc, label: hjabc_5n, period: 5}
  - {name: hjabc, label: hjabc_7n, period: 7}
  - {name: hjabc, label: hjabc_9n, period: 9}
