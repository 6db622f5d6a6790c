# How close does beam search come to the optimum when budgets follow the seasons?
# From the folder that holds examples/: mpkpc run examples/seasons.yaml
name: seasons
seeds: 3
time_limit: 2
batch_seconds: 20
verify: true
sweeps:
  - name: seasons
    generator: examples/seasons.py:seasonal
    grid: {periods: [12, 24, 48], swing: [0.0, 0.8]}
    parameters: {items: 10}
solvers:
  - pruned
  - {name: highs, label: HiGHS}
  - {name: beam, solver: "examples/beam.py:solve", label: Beam search, grid: {width: [10, 100]}}
