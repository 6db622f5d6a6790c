"""A user's folder with a tiny experiment, run by real Snakemake processes."""

import csv
import fcntl
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from tests.workflow.forking import run_module

CHECKOUT = Path(__file__).parents[2]
SCRIPTED = {"name": "scripted", "solver": "scripted_solver.py:solve"}
ONE_BATCH = 3600  # as batch_seconds: each solve of the scripted solver counts as its limit of 60 s


class Project:
    """Three instances, of 1, 2 and 3 periods, for the scripted solver."""

    def __init__(self, folder):
        self.folder = folder
        self.results = folder / "my results"
        shutil.copy(Path(__file__).with_name("scripted_solver.py"), folder)
        self.configure()

    def configure(self, values=(1, 2, 3), more_solvers=(), **keys):
        sweep = {"name": "few", "over": "periods", "values": list(values), "items": 2, "capacity": 200}
        config = {
            "name": "tiny",
            "results_dir": self.results.name,
            "seeds": 1,
            "sweeps": [{**sweep, "correlations": ["uncorrelated"]}],
            "solvers": [SCRIPTED, *more_solvers],
        }
        (self.folder / "tiny.yaml").write_text(yaml.safe_dump(config | keys))

    def call(self, *words, succeeds=True, afresh=False):
        """Run `python -m WORDS` and return all that it printed. `afresh` starts a new interpreter."""
        words = list(map(str, words))
        status, printed = self._start(words) if afresh else run_module(words, self.folder)
        assert status is not None and (status == 0) == succeeds, printed
        return printed

    def _start(self, words):
        done = subprocess.run(
            [sys.executable, "-m", *words],
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=900,
        )
        return done.returncode, done.stdout

    def run(self, *options, succeeds=True):
        """The whole workflow but the reports, which take longer than the rest."""
        return self.call(*self.run_words(), *options, succeeds=succeeds)

    def run_words(self):
        return ["mpkpc", "run", "tiny.yaml", "--until", "collect", "--cores", "2"]

    def status(self):
        return self.call("mpkpc", "status", "tiny.yaml")

    def rerun_as_told(self, summary, *options):
        (command,) = re.findall(r"rerun: (.*)", summary)
        return self.call(*shlex.split(command), *options)

    def jobs_to_do(self, *words, afresh=False):
        """The number of jobs of each rule in a dry run."""
        printed = self.call(*(words or ("mpkpc", "run", "tiny.yaml")), "--dry-run", afresh=afresh)
        return {rule: int(count) for rule, count in re.findall(r"(?m)^(\w+) +(\d+)$", printed)}

    def calls(self):
        """The scripted solver's calls so far, as (periods, process id)."""
        path = self.folder / "calls.txt"
        return (
            [tuple(map(int, line.split())) for line in path.read_text().splitlines()] if path.exists() else []
        )

    def take_calls(self):
        """The periods of the instances solved since this was last called."""
        periods = sorted(periods for periods, _ in self.calls())
        (self.folder / "calls.txt").unlink(missing_ok=True)
        return periods

    def records(self):
        """Each record's content, which holds when it was written."""
        paths = self.results.glob("runs/*/*/*/*.json")
        return {path: path.read_bytes() for path in paths}

    def record(self, periods):
        (path,) = self.results.glob(f"runs/solve-*/*/*/*-T{periods}-*.json")
        return path

    def rows(self, path="tiny/runs.csv"):
        with (self.results / path).open(newline="") as file:
            return list(csv.DictReader(file))


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


@pytest.fixture(scope="session")
def _finished_once(tmp_path_factory):
    """Run once, however many workers pytest-xdist has."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "finished"
    with folder.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        folder.mkdir(exist_ok=True)
        if not (folder / "my results/tiny/runs.csv").exists():
            project = Project(folder)
            project.run()
            assert project.take_calls() == [1, 2, 3]
    return folder


@pytest.fixture
def finished(_finished_once, tmp_path):
    """A project whose solves are done, with Snakemake's own memory of them."""
    shutil.copytree(_finished_once, tmp_path, dirs_exist_ok=True)
    return Project(tmp_path)


@pytest.fixture
def checkout():
    return CHECKOUT
