"""Writes that either happen whole or leave the old file alone."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def atomic_path(path: Path) -> Iterator[Path]:
    """Yield a scratch path with `path`'s suffix. It takes `path`'s place if the block ends without error."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".partial-{secrets.token_hex(6)}{path.suffix}")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with atomic_path(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")


def move_unless_taken(file: Path, path: Path) -> None:
    """Move `file` to `path` on the same file system. If something is there already, that stays instead."""
    try:
        os.link(file, path)  # tests the place and takes it in one step
    except OSError:  # it is taken, or the file system has no hard links
        if not path.exists():
            file.replace(path)
    file.unlink(missing_ok=True)
