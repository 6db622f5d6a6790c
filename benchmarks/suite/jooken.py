"""All 3,240 instances of Jooken, Leyman and De Causmaecker, solved and verified as one experiment.

FOLDER is a clone of github.com/JorikJooken/knapsackProblemInstances. The results are optima.csv, with a row
for each instance, and selections.csv, for those that have no published optimum. The experiment itself stays
in work/ beside them, so a run that was stopped resumes. Delete that folder to solve everything again.
"""

import argparse
import csv
import glob
import json
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks import check_jooken
from benchmarks.experiments import Row, run_experiment
from benchmarks.public_files import read_jooken, read_optima
from benchmarks.releases import add_baseline_arguments, started
from benchmarks.reporting import Target, at_least, figure, median_and_range, none_of, print_table

TIME_LIMIT = 120
# A solve counts as at most its time limit, so this puts at least 180 in a batch.
BATCH_SECONDS = 180 * TIME_LIMIT


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--output", type=Path, default=check_jooken.RESULTS, help="default: results/jooken")
    parser.add_argument("--match", default="*", metavar="PATTERN", help="solve only some, such as 'n_400_*'")
    parser.add_argument("--workers", type=int, default=2, help="how many instances to solve at a time")
    parser.add_argument("--verify-time-limit", type=float, default=0.03, metavar="SECONDS")
    add_baseline_arguments(parser)


def run(arguments: argparse.Namespace) -> Iterator[Target]:
    folder, output = arguments.folder.absolute(), arguments.output
    pattern = f"problemInstances/{arguments.match}/test.in"
    files = sorted(folder.glob(pattern))
    if len(files) < 2 or not (folder / "optima.csv").exists():
        sys.exit(f"{folder} must hold optima.csv, and several files that match {pattern}")
    published = read_optima(folder)
    (work := output / "work").mkdir(parents=True, exist_ok=True)
    print(f"Solving {len(files):,} instances. {work / 'snakemake.log'} shows the progress.\n", flush=True)
    config = experiment_config(f"{glob.escape(str(folder))}/{pattern}", arguments.verify_time_limit)
    runs = run_experiment(work, config, "--cores", str(arguments.workers), "--until", "collect")

    known = [run for run in runs if run["instance"] in published]
    new = [run for run in runs if run["instance"] not in published]
    write_optima(output / "optima.csv", runs, published)
    write_selections(output / "selections.csv", new, work / "results")
    parts = {"With a published optimum": known, "Without one": new, "All": runs}
    print_table(summary(name, part, arguments.verify_time_limit) for name, part in parts.items() if part)

    yield none_of("Unproven", [run["instance"] for run in runs if run["status"] != "optimal"])
    wrong = [run["instance"] for run in known if int(run["objective"]) != published[run["instance"]]]
    yield none_of("Not at the published optimum", wrong)
    faults = check_jooken.faults(folder, output)
    yield none_of("Selections that fail the check", [f"{name}: {why}" for name, why in faults.items() if why])
    if arguments.baseline:
        yield from compare_with_baseline(arguments, files, runs)


def experiment_config(pattern: str, verify_time_limit: float) -> dict[str, object]:
    return {
        "name": "jooken",
        "instances": [{"file": pattern, "options": {"format": "jooken"}}],
        "solvers": ["pruned"],
        "time_limit": TIME_LIMIT,
        "batch_seconds": BATCH_SECONDS,
        "verify": True,
        "verify_time_limit": verify_time_limit,
    }


def write_optima(path: Path, runs: list[Row], published: dict[str, int]) -> None:
    """An instance that is not proven has no optimum."""
    rows = [
        (
            run["instance"],
            run["objective"] if run["status"] == "optimal" else "",
            published.get(run["instance"], ""),
            figure(float(run["seconds"])),
            run["verdict"],
        )
        for run in runs
    ]
    write_csv(path, [("name", "optimum", "published_optimum", "seconds", "verdict"), *rows])


def write_selections(path: Path, runs: list[Row], results_dir: Path) -> None:
    """The authors number their items from 0, as a record does."""
    rows = []
    for run in runs:
        record = json.loads((results_dir / run["file"]).read_bytes())
        rows.append((run["instance"], " ".join(map(str, record["selected"]))))
    write_csv(path, [("name", "items"), *rows])


def write_csv(path: Path, rows: Sequence[Sequence[object]]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def summary(name: str, runs: list[Row], verify_time_limit: float) -> dict[str, object]:
    seconds = [float(run["seconds"]) for run in runs]
    return {
        "Instances": name,
        "Proven": f"{sum(run['status'] == 'optimal' for run in runs):,} of {len(runs):,}",
        "An instance (ms)": median_and_range(1000 * time for time in seconds),
        "Together (s)": figure(sum(seconds)),
        f"Confirmed by `verify` in {verify_time_limit:g} s": sum(run["verdict"] == "optimal" for run in runs),
    }


def compare_with_baseline(
    arguments: argparse.Namespace, files: list[Path], runs: list[Row]
) -> Iterator[Target]:
    """The baseline solves as many at a time, but outside the pipeline, which may differ between releases."""
    with (
        started([arguments.baseline], workers=arguments.workers) as [baseline],
        ThreadPoolExecutor(arguments.workers) as pool,
    ):
        solves = list(
            pool.map(lambda file: baseline.solve(read_jooken(file, {}), time_limit=TIME_LIMIT), files)
        )
    ours = {run["instance"]: int(run["objective"]) for run in runs}
    yield none_of(
        "The baseline proves another optimum",
        [
            file.parent.name
            for file, solved in zip(files, solves, strict=True)
            if solved.is_proven and solved.objective != ours[file.parent.name]
        ],
    )
    speed_up = sum(solved.solver_seconds for solved in solves) / sum(float(run["seconds"]) for run in runs)
    yield at_least("Baseline / `pruned`, total time", speed_up, arguments.speed_up)
