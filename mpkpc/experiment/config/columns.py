"""The columns of runs.csv that describe a solve. A generator's parameter cannot have the name of one."""

SOLVE_COLUMNS = (
    *("variant", "generator", "seed", "instance", "instance_sha256", "profit_places", "file"),
    *("solver", "solver_version", "solver_seed", "options", "threads", "tolerance", "time_limit", "trial"),
    *("status", "objective", "bound", "verdict", "objective_at_limit"),
    *("seconds", "timing", "repeats", "overrun_seconds", "wall_seconds", "cpu_seconds", "peak_memory_mb"),
    *("mpkpc_version", "host", "processor", "slurm_job_id"),
)


def is_solve_column(name: str) -> bool:
    return name in SOLVE_COLUMNS or name.startswith("stat_")
