"""For maintainers: benchmarks and regeneration of derived files. Run each as `python -m tools.NAME`."""

import os

# Importing NumPy would start threads, after which an ordinary user can make no private network.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
