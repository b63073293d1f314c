import os

from hypothesis import HealthCheck, settings

# There is a worker for each core, so BLAS must not start a thread for each core in every one.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
