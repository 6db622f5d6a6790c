"""One module for each benchmark: `python -m benchmarks NAME` runs NAME.py.

A module's docstring is its help. `add_arguments(parser)` declares its options, and `run(arguments)` prints
its tables and yields its targets.
"""
