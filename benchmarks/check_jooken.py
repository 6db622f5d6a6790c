"""Check the selections in results/jooken against the authors' files, with nothing but Python.

    python -m benchmarks.check_jooken FOLDER

FOLDER is a clone of github.com/JorikJooken/knapsackProblemInstances. Each selection must fit, and must earn
the optimum that optima.csv states. That shows that the value can be reached, not that no better one can.
"""

import argparse
import csv
import sys
from pathlib import Path

RESULTS = Path(__file__).parents[1] / "results" / "jooken"


def faults(folder: Path, results: Path) -> dict[str, str | None]:
    """For each instance with no published optimum, what is wrong with our selection, or None."""
    selections = {row["name"]: row["items"].split() for row in _rows(results / "selections.csv")}
    rows = _rows(results / "optima.csv")
    new = {
        row["name"]: int(row["optimum"]) for row in rows if row["optimum"] and not row["published_optimum"]
    }
    return {
        name: _fault(folder / "problemInstances" / name / "test.in", selections.get(name, []), optimum)
        for name, optimum in new.items()
    }


def _fault(file: Path, chosen: list[str], optimum: int) -> str | None:
    """The file has the number of items, a line `id profit weight` for each, and the capacity."""
    _, *lines, capacity = file.read_text().strip().splitlines()
    items = {id_: (int(profit), int(weight)) for id_, profit, weight in map(str.split, lines)}
    if len(set(chosen) & set(items)) != len(chosen):
        return "an item is unknown, or is chosen twice"
    if (weight := sum(items[id_][1] for id_ in chosen)) > int(capacity):
        return f"it weighs {weight}, and the capacity is {capacity}"
    if (profit := sum(items[id_][0] for id_ in chosen)) != optimum:
        return f"it earns {profit}, not {optimum}"
    return None


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--results", type=Path, default=RESULTS)
    arguments = parser.parse_args()
    try:
        found = faults(arguments.folder, arguments.results)
    except FileNotFoundError as error:
        parser.error(f"{error.filename} does not exist")
    wrong = [f"{name}: {fault}" for name, fault in found.items() if fault]
    print(
        *wrong, f"{len(found) - len(wrong)} of {len(found)} selections fit and earn their optimum", sep="\n"
    )
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
