# The default experiment: all 40 rows of the paper, with a short limit. Only pruned gets the paper's ten seeds.
name: quick
seeds: 3
time_limit: 15
batch_seconds: 10
verify: true
sweeps: [table1, table2, table3, table4]
solvers:
  - {name: pruned, seeds: 10}
  - dp
  - {name: highs, seeds: 1}
