"""How long the first solve on a machine takes: `mpkpc solve` in a new process, with no compiled code cached.

A large solve has to compile, and may take 1.5 times as long as `--speed-up` asks. A small one may not.
"""

import argparse
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import mpkpc
from benchmarks.families import budget
from benchmarks.releases import add_baseline_arguments, interpreters
from benchmarks.reporting import Target, at_least, median_and_range, print_table, ratios
from mpkpc.model.names import BINARY, MULTIPLE_CHOICE

EXAMPLE = Path(__file__).parents[2] / "examples" / "capital-plan.csv"
SMALL_RUNS = 9
COMPILING_ALLOWANCE = 1.5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--runs", type=int, default=3, help="of each large solve")
    add_baseline_arguments(parser)


def run(arguments: argparse.Namespace) -> Iterator[Target]:
    rows, pythons = [], interpreters(arguments)
    for python in pythons:
        cold_seconds(python, EXAMPLE, BINARY)  # Python compiles its own modules once, as an install does
    with tempfile.TemporaryDirectory() as folder:
        mpkpc.write_instance(mpkpc.generate(periods=1600), paper := Path(folder, "paper.parquet"))
        mpkpc.write_instance(budget("roi", 40, 250, seed=1), cents := Path(folder, "cents.parquet"))
        for name, file, variant in (
            ("The README's example", EXAMPLE, BINARY),
            ("T = 1600, binary", paper, BINARY),
            ("T = 1600, multiple-choice", paper, MULTIPLE_CHOICE),
            ("10,000 projects in cents", cents, BINARY),
        ):
            count, allowance = (SMALL_RUNS, 1) if file == EXAMPLE else (arguments.runs, COMPILING_ALLOWANCE)
            if not (
                runs := [[cold_seconds(python, file, variant) for python in pythons] for _ in range(count)]
            ):
                continue
            ours, *baseline = zip(*runs, strict=True)
            rows.append({"First solve": name, "Seconds": median_and_range(ours)})
            if baseline:
                speed_ups = ratios(baseline[0], ours)
                rows[-1]["Baseline / this"] = median_and_range(speed_ups)
                yield at_least(f"Baseline / this, {name}", median(speed_ups), arguments.speed_up / allowance)
    print_table(rows)


def cold_seconds(python: str, file: Path, variant: str) -> float:
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | dict.fromkeys(("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "TMPDIR"), cache)
        command = [python, "-P", "-m", "mpkpc", "solve", str(file), "--variant", variant, "--json"]
        start = time.perf_counter()
        subprocess.run(command, env=environment, capture_output=True, check=True)
        return time.perf_counter() - start
