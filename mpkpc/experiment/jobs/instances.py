"""Making and opening the instance files of an experiment. An `origin` comes from a source's `origin()`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mpkpc.experiment.config.families import family_of
from mpkpc.experiment.records.failure import TerminatedError
from mpkpc.io.parquet import read_instance, write_instance
from mpkpc.model.errors import InputError
from mpkpc.model.instance import Instance, content_hash


def make_instance(origin: Mapping[str, Any], path: Path) -> Instance:
    """Generate an instance, or read a user's file, and store it."""
    if "file" in origin:
        instance, parameters = _read(origin), {"source": Path(origin["file"]).name, **origin["options"]}
    else:
        instance = _draw(origin)
        parameters = {**origin["parameters"], "generator": origin["generator"], "seed": origin["seed"]}
    write_instance(instance, path, parameters)
    return instance


def open_instance(origin: Mapping[str, Any], path: Path) -> Instance:
    """Read the instance, or make it if it is absent. Two jobs may both make it: they write the same file."""
    if not path.exists():
        return make_instance(origin, path)
    try:
        return read_instance(path)
    except InputError as error:
        raise InputError(f"{error} -- delete the file and run the experiment again to remake it") from error


def _read(origin: Mapping[str, Any]) -> Instance:
    from mpkpc.plans import read_plan  # slow to import

    instance = read_plan(origin["file"], **origin["options"]).instance
    if content_hash(instance) != origin["sha256"]:
        raise _changed(origin["file"])
    return instance


def _draw(origin: Mapping[str, Any]) -> Instance:
    family = family_of(origin["generator"], origin["depends_on"])
    if family.version != origin["version"]:
        raise _changed(f"the generator {family.generator}")
    call = f"the generator {family.instance_name(origin['parameters'], origin['seed'])}"
    try:
        instance = family.draw(origin["parameters"], origin["seed"])
    except TerminatedError:
        raise
    except (Exception, SystemExit) as error:  # a call of sys.exit must not end a whole batch
        raise InputError(f"{call} raised {type(error).__name__}: {error}") from error
    if not isinstance(instance, Instance):
        returned = "None" if instance is None else f"a {type(instance).__name__}"
        raise InputError(f"{call} returned {returned}, not an mpkpc.Instance")
    return instance


def _changed(what: str) -> InputError:
    return InputError(f"{what} has changed since the run started. Run the experiment again.")
