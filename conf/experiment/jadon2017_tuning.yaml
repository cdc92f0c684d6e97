# @package _global_
description: Jadon et al. 2017, Fig. 2, the success rate of HABCDE over F and CR. The paper finds 0.7 and 0.6 best.
suite: jadon2017
runs: 100
algo: habcde
control: habcde[CR=0.6, F=0.7]
params:
  F: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]
  CR: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]
