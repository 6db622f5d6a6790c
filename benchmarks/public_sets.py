"""`pruned` on instances with published optima.

    python -m benchmarks.public_sets FOLDER [--time-limit 10]

FOLDER holds a `.jsonl.gz` file for each set. A line has `name`, `variant`, `optimum`, and the arguments of
`Instance`. The exit status is 1 if an answer or a bound is wrong.
"""

import argparse
import gzip
import json
import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from statistics import median
from typing import NamedTuple

import mpkpc


class Case(NamedTuple):
    name: str
    instance: mpkpc.Instance
    variant: str
    optimum: int


def read_set(path: Path, every: int = 1) -> Iterator[Case]:
    with gzip.open(path, "rt", encoding="utf-8") as lines:
        for entry in map(json.loads, islice(lines, 0, None, every)):
            instance = mpkpc.Instance(
                entry["periods"], entry["weights"], entry["profits"], entry["capacities"]
            )
            yield Case(entry["name"], instance, entry["variant"], entry["optimum"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=10)
    arguments = parser.parse_args()
    if not (paths := sorted(arguments.folder.glob("*.jsonl.gz"))):
        parser.error(f"{arguments.folder} holds no .jsonl.gz file")

    wrong, notes = 0, []
    print("| Set | Proven | Median (ms) | Slowest proof (s) |")
    for path in paths:
        results = []
        for case in read_set(path):
            results.append(
                result := mpkpc.solve(case.instance, case.variant, time_limit=arguments.time_limit)
            )
            is_wrong = result.bound is None or not result.objective <= case.optimum <= result.bound
            wrong += is_wrong
            if is_wrong or result.status != "optimal":
                verdict = "WRONG" if is_wrong else result.status
                notes.append(
                    f"{case.name}: {verdict}, {result.objective}..{result.bound}, optimum {case.optimum}"
                )
        proofs = [result.seconds for result in results if result.status == "optimal"]
        print(
            f"| {path.name.partition('.')[0]} | {len(proofs)} of {len(results)} | "
            f"{1000 * median(result.seconds for result in results):.2f} | {max(proofs, default=0):.2f} |",
            flush=True,
        )
    print(*notes, f"{wrong} wrong", sep="\n")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
