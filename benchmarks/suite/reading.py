"""How long `read_plan` takes over a CSV file of a million rows, once it has read a small one."""

import argparse
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.releases import add_baseline_arguments, interpreters, started
from benchmarks.reporting import Target, at_least, median_and_range, print_table, ratios


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, default=3)
    add_baseline_arguments(parser)


def run(arguments: argparse.Namespace) -> Iterator[Target]:
    rows, pythons = [], interpreters(arguments)
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.csv"), Path(folder, "large.csv")
        small.write_text(table(100, period_count=10))
        for kind, content in tables(arguments.rows).items():
            large.write_bytes(content)
            runs = [
                [reading_seconds(python, small, large, arguments.rows) for python in pythons]
                for _ in range(arguments.runs)
            ]
            ours, *baseline = zip(*runs, strict=True)
            rows.append({"Table": kind, "Seconds": median_and_range(wall for wall, _ in ours)})
            if baseline:
                # By user time, since a virtual machine's time to hand out fresh memory varies threefold.
                speed_ups = ratios([user for _, user in baseline[0]], [user for _, user in ours])
                rows[-1]["Baseline / this"] = median_and_range(speed_ups)
                yield at_least(f"Baseline / this, {kind}", median(speed_ups), arguments.speed_up)
    print_table(rows)


def table(row_count: int, period_count: int) -> str:
    """Names, and decimals that hardly repeat."""
    draw = random.Random(1).randrange
    rows = (
        f"Project {row},{row % period_count},{draw(10**8) / 100:.2f},{draw(10**8) / 100:.2f},250000.50\n"
        for row in range(row_count)
    )
    return "name,period,weight,profit,capacity\n" + "".join(rows)


def tables(row_count: int) -> dict[str, bytes]:
    clean = table(row_count, period_count=max(1, row_count // 100))
    european = clean.replace(",", ";").replace(".", ",").replace("Project", "Brücke").replace("\n", "\r\n")
    return {
        "Names and decimals": clean.encode(),
        "cp1252 and decimal commas": european.encode("cp1252"),
        "A quoted line break": clean.replace("Project 7,", '"Project\n7",').encode(),
        "A period for each row": table(row_count, period_count=row_count).encode(),
    }


def reading_seconds(python: str, small: Path, large: Path, row_count: int) -> list[float]:
    """On the clock, and in user time."""
    with started([python], solvers=[]) as [release]:
        release.call("read", small)
        item_count, *seconds = release.call("read", large)
    if item_count != row_count:
        sys.exit(f"{python} read {item_count} items from {row_count} rows")
    return seconds
