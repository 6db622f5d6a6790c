"""From config files and overrides to an experiment, in the same way for Snakemake and for `mpkpc`."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from mpkpc.experiment.config.limits import MAX_BYTES, parse_yaml
from mpkpc.experiment.config.repeated_keys import refuse_repeated_keys
from mpkpc.experiment.config.schema import Experiment, validate_experiment
from mpkpc.experiment.config.shipped import DEFAULT_EXPERIMENT, find_config
from mpkpc.model.errors import InputError


def experiment_from(config: Mapping[str, Any]) -> Experiment:
    """A config that says what to solve inherits nothing. Any other adjusts the default experiment."""
    if "sweeps" not in config and "instances" not in config:
        config = {**_read(find_config(DEFAULT_EXPERIMENT)), **config}
    return validate_experiment(config)


def load_experiment(files: Sequence[Path], overrides: Sequence[str]) -> Experiment:
    """What Snakemake makes of `--configfile FILES --config OVERRIDES`."""
    config = {key: value for file in files for key, value in _read(file).items()}
    if overrides:
        from snakemake.cli import parse_config  # slow to import

        try:
            config |= parse_config(overrides)
            for override in overrides:
                refuse_repeated_keys(override.partition("=")[2].encode())
        except ValueError as error:
            raise InputError(f"--config: {error}") from error
    return experiment_from(config)


def check_config_files(files: Iterable[str | Path]) -> None:
    """Look in the files that Snakemake has parsed for what its parser has dropped."""
    for file in map(Path, files):
        try:
            if file.is_file():  # a pipe can be read only once
                refuse_repeated_keys(file.read_bytes())
        except (OSError, InputError) as error:
            raise InputError(f"cannot read the config {file}: {error}") from error


def read_experiment(path: Path) -> Experiment:
    """Open the experiment.json of any release."""
    try:
        return Experiment.model_validate_json(path.read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {error}") from None


def _read(file: Path) -> dict[str, Any]:
    try:
        with file.open("rb") as stream:
            text = stream.read(MAX_BYTES + 1)
        config = parse_yaml(text)
        refuse_repeated_keys(text)
    except (
        OSError,
        ValueError,
        yaml.YAMLError,
    ) as error:  # ValueError: a limit, or a date such as 2025-13-01
        raise InputError(f"cannot read the config {file}: {error}") from error
    if not isinstance(config, dict):
        raise InputError(f"the config {file} must hold keys and their values")
    return config
