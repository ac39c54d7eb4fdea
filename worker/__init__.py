"""Jobs: their store, the Celery workers that run them, and the Monte Carlo kernels."""
