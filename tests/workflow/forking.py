"""`python -m ...` in a fork of a process that has imported Snakemake, which saves most of a short run."""

import asyncio
import multiprocessing
import os
import runpy
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    ["pytest", "snakemake.cli", "snakemake.report.html_reporter", "smart_open", "pydantic.main"]
)
_TIMEOUT_SECONDS = 900


def run_module(words, folder):
    """Return the exit status, and all that was printed."""
    with started(words, folder) as (process, output):
        process.join(_TIMEOUT_SECONDS)
        return process.exitcode, output.read_text()


@contextmanager
def started(words, folder):
    """Yield the process, which leads a process group, and the file that it prints to."""
    with tempfile.NamedTemporaryFile() as output:
        process = _CONTEXT.Process(target=_in_fork, args=(words, folder, dict(os.environ), output.name))
        process.start()
        try:
            yield process, Path(output.name)
        finally:
            process.kill()


def _in_fork(words, folder, environment, output):
    os.setpgrp()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    for descriptor in (1, 2):
        os.dup2(os.open(output, os.O_WRONLY | os.O_APPEND), descriptor)
    if "profiles/slurm" in words:
        _poll_slurm_promptly()
    os.execv = lambda python, command: _run_here(command[2:])  # `mpkpc run` turns into Snakemake
    _run_here(words)


def _poll_slurm_promptly():
    """Whatever its options say, the plugin first waits 40 s, and then 10 s longer after each idle poll."""
    import snakemake_executor_plugin_slurm as plugin

    plugin.common_settings.init_seconds_before_status_checks = 0
    plugin.Executor.sleep = lambda executor: asyncio.sleep(1)


def _run_here(words):
    sys.argv = list(words)
    runpy.run_module(words[0], run_name="__main__", alter_sys=True)
    sys.exit()
