"""Which code a worker runs, so that chunks from different kernels are never merged."""

import hashlib
from importlib.metadata import version
from pathlib import Path

import sojourn
import worker

_NUMERICAL_LIBRARIES = ("numba", "numpy", "scipy")


def edition() -> str:
    """A digest of the sources and libraries that can change a result."""
    digest = hashlib.sha256(" ".join(map(version, _NUMERICAL_LIBRARIES)).encode())
    for package in (sojourn, worker):
        for source in sorted(Path(package.__path__[0]).rglob("*.py")):
            digest.update(source.read_bytes())
    return digest.hexdigest()[:16]
