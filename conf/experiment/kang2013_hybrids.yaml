# @package _global_
description: Kang et al. 2013, Tables 7 and 8, Hooke-Jeeves ABC against four other hybrids.
published: published/kang2013_hybrids.csv
suite: kang2013_table7
runs: 50
algo: [hjabc, cha, dts_aps, lptau_nm, ga_pso]
claims:
  - text: Only Hooke-Jeeves ABC and GA-PSO always succeed (Table 8).
    <<: {kind: average, method: hjabc, against: [cha, dts_aps, lptau_nm], measure: success_rate}
