"""Reading the public instance sets from their authors' own files, which may lie at any depth in a folder.

knapPI_*.csv    D. Pisinger's archives of small, large and hard instances, unpacked, from
                hjemmesider.diku.dk/~pisinger/codes.html. `pisinger_periods` is derived from them here.
NAME/test.in    J. Jooken's, from github.com/JorikJooken/knapsackProblemInstances.
?dkp*.txt       The discounted knapsack sets, such as idkp1-10.txt. They hold no optima.
optima.csv      Lines of `name,optimum` under that header, as in Jooken's repository. -1 means unknown.
SET.jsonl.gz    Only at the top: a line has `name`, `variant`, `optimum`, and the arguments of `Instance`.
"""

import csv
import gzip
import json
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

import mpkpc
from mpkpc.model.instance import Integers
from mpkpc.model.names import BINARY, MULTIPLE_CHOICE

PERIODS = 20
# The instances of `pisinger_periods`, in the order in which they draw from one random stream.
DEALT = [
    f"knapPI_{kind}_{items}_{top}_{number}"
    for kind in (1, 2, 3, 4, 5, 6, 9, 11, 12, 13, 14, 15, 16)
    for items, number in ((1000, 50), (200, 30))
    for top in ((1000, 10000) if kind < 9 else (1000,))
]

_PISINGER = re.compile(r"(knapPI\w+)\s+n \d+\s+c (\d+)\s+z (\d+)\s+time \S+\s+([\d,\s]*)")
# The sets' own spelling varies: "diemnsion", "itmes".
_DISCOUNTED = re.compile(
    r"(\wDKP\d+)\s*:[^:]*?3\s*\*\s*(\d+)[^:]*?knapsack is\s*(\d+)"
    r"[^:]*profit[^:]*:([\d,.\s]*)[^:]*weight[^:]*:([\d,.\s]*)"
)


class Case(NamedTuple):
    name: str
    instance: mpkpc.Instance
    variant: str
    optimum: int | None


def find_sets(
    folder: Path, is_wanted: Callable[[str], bool] = lambda name: True
) -> dict[str, Iterator[Case]]:
    """The sets in a folder, by name. Each is read as it is used, and has the cases whose names are wanted."""
    parts: defaultdict[str, list[Iterator[Case]]] = defaultdict(list)
    for path in sorted(folder.glob("*.jsonl.gz")):
        parts[path.name.partition(".")[0]].append(case for case in read_set(path) if is_wanted(case.name))
    pisinger_files = {path.stem: path for path in sorted(folder.rglob("knapPI_*.csv"))}
    for stem, path in pisinger_files.items():
        kind, _, top = map(int, stem.split("_")[1:4])
        name = "pisinger_" + ("hard" if kind > 9 else "large" if top > 10_000 else "small")
        parts[name].append(case for case, _ in _read_pisinger(path, is_wanted))
    if pisinger_files:
        parts["pisinger_periods"].append(case for case in _deal(pisinger_files) if is_wanted(case.name))
    optima = read_optima(folder)
    for path in sorted(folder.rglob("[iswuISWU][dD][kK][pP]*.txt")):
        parts["discounted"].append(_read_discounted(path, optima, is_wanted))
    if paths := [path for path in sorted(folder.rglob("test.in")) if is_wanted(path.parent.name)]:
        parts["jooken"].append(read_jooken(path, optima) for path in paths)
    return {name: chain(*cases) for name, cases in sorted(parts.items())}


def sample_names() -> set[str]:
    """The instances behind the figures in docs/benchmarks.md."""
    names = {f"{name}_{PERIODS}_periods" for name in DEALT}
    for line in Path(__file__).with_name("public_sample.txt").read_text("utf-8").splitlines():
        if not line.startswith("#"):
            start, *ends = line.split()
            names.update(start + end for end in ends or [""])
    return names


def read_set(path: Path, every: int = 1) -> Iterator[Case]:
    """A `.jsonl.gz` file."""
    with gzip.open(path, "rt", encoding="utf-8") as lines:
        for entry in map(json.loads, islice(lines, 0, None, every)):
            columns = (entry[name] for name in ("periods", "weights", "profits", "capacities"))
            yield Case(entry["name"], mpkpc.Instance(*columns), entry["variant"], entry["optimum"])


def _read_pisinger(path: Path, is_wanted: Callable[[str], bool]) -> Iterator[tuple[Case, Integers]]:
    """Each instance with its published solution, a 0 or 1 per item. `read_plan` gives no solution."""
    for name, capacity, optimum, rows in _all_matches(_PISINGER, path, "knapPI"):
        if is_wanted(name):
            _, profits, weights, taken = _numbers(rows).reshape(-1, 4).T
            if profits @ taken != int(optimum):
                raise mpkpc.InputError(f"{path}: the solution of {name} does not earn its optimum {optimum}")
            instance = mpkpc.Instance(np.zeros_like(weights), weights, profits, [int(capacity)])
            yield Case(name, instance, BINARY, int(optimum)), taken


def _deal(files: Mapping[str, Path]) -> Iterator[Case]:
    """Pisinger's items, shuffled into periods that each add the weight that his solution takes from them.

    The last also adds what he leaves unused. His solution stays feasible and no other becomes so, so his
    optimum stands.
    """
    random = np.random.default_rng(7)
    for name in DEALT:
        order = random.permutation(int(name.split("_")[2]))
        path = files.get(name.rpartition("_")[0])
        for case, taken in _read_pisinger(path, name.__eq__) if path else ():
            weights, profits = case.instance.weights[order], case.instance.profits[order]
            capacities = (weights * taken[order]).reshape(PERIODS, -1).sum(axis=1)
            capacities[-1] += case.instance.capacities[0] - capacities.sum()
            periods = np.arange(PERIODS).repeat(len(order) // PERIODS)
            instance = mpkpc.Instance(periods, weights, profits, capacities)
            yield Case(f"{name}_{PERIODS}_periods", instance, BINARY, case.optimum)


def _read_discounted(
    path: Path, optima: Mapping[str, int], is_wanted: Callable[[str], bool]
) -> Iterator[Case]:
    """At most one of each three items: a period per three, with the whole capacity in the first."""
    for name, groups, capacity, profits, weights in _all_matches(_DISCOUNTED, path, "cubage"):
        if not is_wanted(name):
            continue
        periods, capacities = np.arange(int(groups)).repeat(3), [int(capacity)] + [0] * (int(groups) - 1)
        instance = mpkpc.Instance(periods, _numbers(weights), _numbers(profits), capacities)
        yield Case(name, instance, MULTIPLE_CHOICE, optima.get(name))


def read_jooken(path: Path, optima: Mapping[str, int]) -> Case:
    name = path.parent.name
    return Case(name, mpkpc.read_plan(path, format="jooken").instance, BINARY, optima.get(name))


def read_optima(folder: Path) -> dict[str, int]:
    files = (csv.DictReader(path.read_text("utf-8-sig").splitlines()) for path in folder.rglob("optima.csv"))
    return {row["name"]: int(row["optimum"]) for row in chain(*files) if int(row["optimum"]) >= 0}


def _all_matches(pattern: re.Pattern[str], path: Path, once_per_instance: str) -> list[tuple[str, ...]]:
    text = path.read_text("latin-1")
    matches = pattern.findall(text)
    if not matches or len(matches) != text.count(once_per_instance):
        raise mpkpc.InputError(
            f"{path} is not in its set's format: only {len(matches)} instances can be read"
        )
    return matches


def _numbers(text: str) -> Integers:
    return np.array(re.findall(r"\d+", text), np.int64)
