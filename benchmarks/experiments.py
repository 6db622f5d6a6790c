"""Running an experiment as a user does, with `mpkpc run`."""

import csv
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

Row = dict[str, str]


def run_experiment(folder: Path, config: dict[str, Any], *options: str) -> list[Row]:
    """Run it in `folder`, with these options for Snakemake, and return the rows of its runs.csv."""
    log = folder / "snakemake.log"
    (folder / "experiment.yaml").write_text(json.dumps(config), "utf-8")
    with log.open("wb") as output:
        command = [sys.executable, "-P", "-m", "mpkpc", "run", "experiment.yaml", *options]
        done = subprocess.run(command, cwd=folder, stdout=output, stderr=output)
    if done.returncode:
        sys.exit(f"the experiment failed:\n{log.read_text('utf-8', 'replace')[-3000:]}")
    with (folder / "results" / config["name"] / "runs.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))
