source: Huang et al. 2019, Table 1
defaults: [classic, _self_]
dim: [10, 50]
