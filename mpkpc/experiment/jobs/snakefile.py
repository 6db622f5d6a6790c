"""The way into the workflow, for a user's own Snakefile."""

from pathlib import Path

from mpkpc.experiment.config.shipped import PIPELINE


def snakefile() -> Path:
    """The path of the experiments' Snakefile, for Snakemake's `module`.

    >>> import mpkpc
    >>> mpkpc.snakefile().name
    'Snakefile'

    In your Snakefile, with an experiment's keys under `study` in its config:

        module study:
            snakefile: mpkpc.snakefile()
            config: config["study"]
            prefix: "knapsack"

        use rule * from study as study_*
    """
    return PIPELINE / "Snakefile"
