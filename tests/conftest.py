"""Settings for the whole suite."""

from hypothesis import HealthCheck, settings

# Seeded, so that a failure repeats; no deadline, because the first example may wait for Numba.
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")
