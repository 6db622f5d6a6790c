"""The `instances` of a config: users' own files."""

import glob
import os
from dataclasses import fields
from pathlib import Path
from typing import Any

from pydantic import Field, JsonValue, ValidationInfo, field_serializer, field_validator

from mpkpc.experiment.config.fields import Section, Variant, refuse_repeats
from mpkpc.model.errors import InputError
from mpkpc.model.names import BINARY, require_one_of
from mpkpc.plans.options import RULE_ROLES, ReadOptions
from mpkpc.plans.read.sources.decoding import to_utf8
from mpkpc.plans.read.sources.layouts import pisinger_starts

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".parquet", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


class InstanceFile(Section):
    """A user's own instance. `options` say how to read it."""

    file: Path
    name: str = Field(min_length=1)
    options: dict[str, JsonValue] = Field(default_factory=dict)
    variants: list[Variant] = Field([BINARY], min_length=1, validate_default=True)
    """Those in which the instance is solved: a table with groups reduces to a multiple-choice instance."""

    @field_validator("variants")
    @classmethod
    def _as_solved(cls, variants: list[str], info: ValidationInfo) -> list[str]:
        refuse_repeats("variant", variants)
        return list(map(_rule_options(info.data.get("options", {})).instance_variant, variants))

    @field_serializer("variants")
    def _as_given(self, variants: list[str]) -> list[str]:
        """So that a saved config can be read again."""
        return [BINARY] if _rule_options(self.options).has_rules else variants

    def read_options(self) -> ReadOptions:
        known = [option.name for option in fields(ReadOptions)]
        options: dict[str, Any] = self.options
        try:
            for name in options:
                require_one_of("option", name, known)
            return ReadOptions(**options)
        except InputError as error:
            raise InputError(f"the instance {self.name}: {error}") from error

    def input_files(self) -> list[Path]:
        """Whether they exist yet or not. A `capacity_table` that has no table's suffix names a sheet."""
        capacities = Path(str(self.options.get("capacity_table"))).expanduser()
        return [self.file, capacities] if capacities.suffix.lower() in _TABLE_SUFFIXES else [self.file]


def _rule_options(options: dict[str, Any]) -> ReadOptions:
    rules: dict[str, Any] = {f"{role}_column": options.get(f"{role}_column") for role in RULE_ROLES}
    return ReadOptions(**rules)


def spell_out_files(entry: object) -> list[object]:
    """An entry for each file that matches, and for each instance of a file that holds several."""
    if isinstance(entry, str):
        entry = {"file": entry}
    if not isinstance(entry, dict) or not isinstance(pattern := entry.get("file"), str):
        return [entry]
    pattern = str(Path(pattern).expanduser())
    files = sorted(glob.glob(pattern)) if "*" in pattern else [pattern]
    if not files:
        raise ValueError(f"no file matches {pattern}")
    entries = ({"name": name, **entry, "file": file} for name, file in zip(_names(files), files, strict=True))
    return [instance for entry in entries for instance in _spell_out_instances(entry)]


def _names(files: list[str]) -> list[str]:
    """The files' stems or, if those repeat, the part of their paths in which they differ."""
    stems = [Path(file).stem for file in files]
    if len(set(stems)) == len(files):
        return stems
    root = os.path.commonpath(files)
    paths = [Path(file).relative_to(root) for file in files]
    have_one_name = len({path.name for path in paths}) == 1
    return [(path.parent if have_one_name else path).as_posix() for path in paths]


def _spell_out_instances(entry: dict[str, Any]) -> list[dict[str, Any]]:
    options = entry.get("options")
    if (
        not isinstance(options, dict)
        or options.get("format") != "pisinger"
        or options.get("instance") is not None
    ):
        return [entry]
    try:
        text = to_utf8(entry["file"], Path(entry["file"]).read_bytes(), options.get("encoding"), [])
    except OSError as error:
        raise ValueError(f"cannot read the instance file {entry['file']}: {error.strerror}") from error
    numbers = range(1, len(pisinger_starts(text)) + 1)
    # A file without any stays as it is, and its job says what is wrong.
    return [
        {**entry, "name": f"{entry['name']}-{n}", "options": options | {"instance": n}} for n in numbers
    ] or [entry]
