# From the folder that holds examples/: mpkpc run examples/own-solver.yaml --cores 2
name: own-solver
seeds: 2
time_limit: 10
sweeps:
  - {name: small, over: periods, values: [5, 10], items: 10, correlations: [weak]}
solvers:
  - dp
  - {name: mine, solver: "examples/own_solver.py:solve"}
