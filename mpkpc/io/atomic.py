"""Writes that either happen whole or leave the old file alone."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def atomic_path(path: Path, may_replace: bool = True) -> Iterator[Path]:
    """Yield a scratch path with `path`'s suffix. It takes `path`'s place if the block ends without error.

    Unless it `may_replace` one, a file that is there by then stays, and FileExistsError is raised.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".partial-{secrets.token_hex(6)}{path.suffix}")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        if may_replace:
            scratch.replace(path)
        else:
            _put_in_free_place(scratch, path)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with atomic_path(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")


def _put_in_free_place(scratch: Path, path: Path) -> None:
    try:
        os.link(scratch, path)  # tests and takes the place in one step
    except OSError:  # the place is taken, or the file system has no hard links
        if path.exists():
            raise FileExistsError(path) from None
        scratch.replace(path)
