"""Running a solver in a process of its own, so that limits hold and a crash harms nothing else.

    the caller (supervisor.py) -> keeper.py -> the solver's process (child.py) -> whatever the solver starts

This module holds only the margins. It has no heavy imports, because the Snakefile reads it.
"""

TICK_SECONDS = 0.05  # between two looks at a solver
ENDING_SECONDS = 1.5  # from SIGTERM to SIGKILL


def grace_seconds(time_limit: float) -> float:
    """How long a solver may overrun its time limit before it is stopped from outside."""
    return 1 + time_limit / 100


def grace_bytes(memory_limit_bytes: int) -> int:
    """How far a solver may grow past its memory limit before it is stopped from outside."""
    return 32 * 2**20 + memory_limit_bytes // 10
