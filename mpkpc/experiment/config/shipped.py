"""Where the Snakefile, the shipped experiments, the profiles and the examples are."""

from pathlib import Path

from mpkpc.model.errors import InputError

_PACKAGE = Path(__file__).resolve().parents[2]
# A wheel has them in the package. In a checkout, and so in an editable install, they lie beside it.
PIPELINE = _PACKAGE / "pipeline" if (_PACKAGE / "pipeline").is_dir() else _PACKAGE.parent

DEFAULT_EXPERIMENT = "quick"
_FORMER_NAMES = ("reference-run",)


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


def shipped_configs() -> dict[str, Path]:
    paths = sorted((PIPELINE / "config").glob("*.yaml"))
    return {DEFAULT_EXPERIMENT if path.stem == "config" else path.stem: path for path in paths}


def listed_names() -> str:
    return ", ".join(name for name in shipped_configs() if name not in _FORMER_NAMES)


def find_config(experiment: str) -> Path:
    """The config file that the command line's EXPERIMENT stands for."""
    shipped = shipped_configs()
    if experiment in shipped:
        return shipped[experiment]
    if Path(experiment).is_file():
        return Path(experiment)
    raise InputError(f"{experiment} is neither a config file nor a shipped experiment ({listed_names()})")
