"""numba's compiler, with a cache that neither goes stale nor needs a writable install.

numba notices a change to a function's own file but not to a helper in another, so the cache
lives in a folder named for a digest of every source file in the function's folder.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import UserProvidedCacheLocator

from sojourn.version import VERSION

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def source_digest(folder: Path) -> str:
    """A short digest of the Python files in `folder`, and of the options they compile under."""
    digest = hashlib.sha256(f"{VERSION} {numba.__version__}".encode())
    for source in [Path(__file__), *sorted(folder.glob("*.py"))]:
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


@cache
def _cache_root() -> Path:
    home_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    root = Path(os.environ.get("SOJOURN_CACHE_DIR") or home_cache / "sojourn")
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="sojourn-cache-"))
    return root


class _Locator(UserProvidedCacheLocator):  # type: ignore[misc]
    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        """The digest names the code, so installs of it at other paths can share one cache."""
        return ""


def compiled(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit`, cached. The function may call compiled code from its own folder only."""

    def compile_function(function: Function) -> Function:
        folder = Path(function.__code__.co_filename).parent
        config = numba.config
        previous = config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES
        config.CACHE_DIR = str(_cache_root() / f"{folder.name}-{source_digest(folder)}")
        config.CACHE_LOCATOR_CLASSES = f"{__name__}.{_Locator.__name__}"
        try:
            defaults = {"cache": True, "nogil": True, "error_model": "numpy"}
            return cast(Function, numba.njit(**defaults | options)(function))
        finally:
            config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = previous

    return compile_function
