"""How `pruned`'s time and memory grow up to ten million items.

    python -m benchmarks.long_horizons [--seeds 3]

Each row covers both variants and both correlations. The exit status is 1 if a solve is not proven.
"""

import argparse
import sys
from statistics import geometric_mean

from benchmarks.measuring import PAIRS, solve_in_new_process


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    seeds = range(1, parser.parse_args().seeds + 1)
    unproven = 0
    print("| T | Items | Proven | Geometric mean (s) | Slowest (s) | ns an item | Peak memory (MB) |")
    for periods in (1_600, 16_000, 50_000, 100_000):
        runs = [solve_in_new_process("pruned", *pair, periods, seed) for pair in PAIRS for seed in seeds]
        proven = sum(run.status == "optimal" for run in runs)
        mean, slowest = geometric_mean(run.seconds for run in runs), max(run.seconds for run in runs)
        print(
            f"| {periods:,} | {100 * periods:,} | {proven} of {len(runs)} | {mean:.3f} | {slowest:.3f} | "
            f"{1e9 * mean / (100 * periods):.0f} | {max(run.peak_mb for run in runs):.0f} |",
            flush=True,
        )
        unproven += len(runs) - proven
    return int(unproven > 0)


if __name__ == "__main__":
    sys.exit(main())
