"""A patch of Snakemake, which keeps its scheduler idle while solves are timed.

Under any limit on the rate of jobs, each finished job adds a timer that wakes the scheduler every second
until the run ends, which comes to cost a core. No option turns the limit off. The extra wake-ups are
reported in https://github.com/snakemake/snakemake/pull/3744.
"""

from typing import Any

_DEFAULT_LIMIT = (100, 1)  # jobs, seconds


def drop_default_rate_limit(scheduling_settings: Any) -> None:
    """Call it before the scheduler starts. A limit that the user chose stays."""
    limit = scheduling_settings.max_jobs_per_timespan
    if limit and (limit.max_jobs, limit.timespan) == _DEFAULT_LIMIT:
        scheduling_settings.max_jobs_per_timespan = None
