"""Run one benchmark. It prints its tables as Markdown, and exits with status 1 if it misses a target."""

import argparse
import pkgutil
import platform
import sys
from importlib import import_module
from importlib.metadata import version

from llvmlite.binding import get_host_cpu_features

from benchmarks import suite
from benchmarks.reporting import print_table
from mpkpc.experiment.records.provenance import processor_name


def machine() -> str:
    """The width of the processor's vectors decides much of the ratio to the recurrence in C."""
    features = get_host_cpu_features()
    vectors = "AVX-512" if features.get("avx512f") else "AVX2" if features.get("avx2") else "no AVX2"
    return f"{processor_name()} with {vectors}, Python {platform.python_version()}, Numba {version('numba')}"


def main(words: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    commands = parser.add_subparsers(metavar="NAME", required=True)
    for _, name, _ in pkgutil.iter_modules(suite.__path__):
        module = import_module(f"{suite.__name__}.{name}")
        description = module.__doc__ or ""
        command = commands.add_parser(
            name,
            help=description.partition("\n")[0],
            description=description,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    arguments = parser.parse_args(words)

    print(machine(), end="\n\n")
    targets = list(arguments.run(arguments))
    print_table(
        {"Target": name, "Measured": f"{value:.4g}", "Needed": needed, "Met": "yes" if is_met else "NO"}
        for name, value, needed, is_met in targets
    )
    return 0 if all(target.is_met for target in targets) else 1


if __name__ == "__main__":
    sys.exit(main())
