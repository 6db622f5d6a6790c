"""How long a user waits for the command line and for a large table.

    python -m benchmarks.command_line

Each figure is the median wall time of a fresh process, start-up included, after a run that warms the caches.
The exit status is 1 if a target is missed.
"""

import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

EXAMPLE = Path(__file__).parents[1] / "examples" / "capital-plan.csv"
ROWS = 1_000_000
REPEATS = 5


def large_table(period_count: int) -> str:
    """Names, and decimals that hardly repeat."""
    draw = random.Random(1).randrange
    rows = (
        f"Project {row},{row % period_count},{draw(10**8) / 100:.2f},{draw(10**8) / 100:.2f},250000.50\n"
        for row in range(ROWS)
    )
    return "name,period,weight,profit,capacity\n" + "".join(rows)


def median_seconds(arguments: list[str]) -> float:
    times = []
    for _ in range(1 + REPEATS):
        started = time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        times.append(time.perf_counter() - started)
    return statistics.median(times[1:])


def main() -> int:
    clean = large_table(10_000)
    european = clean.replace(",", ";").replace(".", ",").replace("Project", "Brücke").replace("\n", "\r\n")
    tables = {
        "names and decimals": clean.encode(),
        "cp1252, decimal commas": european.encode("cp1252"),
        "a quoted line break": clean.replace("Project 7,", '"Project\n7",').encode(),
        "a period a row": large_table(ROWS).encode(),
    }
    cases = [
        ("mpkpc --help", ["-m", "mpkpc", "--help"], 0.3),
        ("mpkpc solve, the example", ["-m", "mpkpc", "solve", str(EXAMPLE)], 1.5),
    ]
    with tempfile.TemporaryDirectory() as folder:
        for number, (kind, content) in enumerate(tables.items()):
            path = Path(folder, f"{number}.csv")
            path.write_bytes(content)
            code = f"import sys, mpkpc; assert len(mpkpc.read_plan(sys.argv[1]).instance.weights) == {ROWS}"
            cases.append((f"a million rows: {kind}", ["-c", code, str(path)], 3))
        missed = 0
        for label, arguments, target in cases:
            seconds = median_seconds(arguments)
            missed += seconds >= target
            print(
                f"{label:42} {seconds:5.2f} s   target {target} s   {'met' if seconds < target else 'MISSED'}"
            )
    return min(missed, 1)


if __name__ == "__main__":
    sys.exit(main())
