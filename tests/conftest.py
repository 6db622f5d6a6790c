"""Settings for the whole suite."""

import signal

from hypothesis import HealthCheck, settings

# Seeded, so that a failure repeats; no deadline, because the first example may wait for Numba.
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

# A shell's background job ignores Ctrl-C, and so would every process that the tests start and interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)
