"""How kernels are compiled, and where the machine code is kept."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache

# Kernels allocate nothing, so reference counting is switched off: it would otherwise run inside the element loop.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


@cache
def cache_folder(package: Path) -> Path | None:
    """A writable folder for this version of a package's kernels, or None where there is none.

    Numba notices edits to a kernel's own file only, so the folder is named after every file that a kernel can inline.
    It lies outside the install, which may be read-only. Numba keeps one entry in it for each kind of processor.
    """
    files = sorted({*Path(__file__).parent.glob("*.py"), *package.glob("*.py")})
    source = b"".join(path.read_bytes() for path in files)
    version = hashlib.sha256(source).hexdigest()[:16]
    home = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    for root in (Path(home) / "pipehazard", Path(tempfile.gettempdir()) / f"pipehazard-{os.getuid()}"):
        try:
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            if root.stat().st_uid == os.getuid() and os.access(root, os.W_OK):
                return root / version
        except OSError:
            continue
    return None


class _QuickCache(FunctionCache):
    """Numba loads all of its compiler, and SciPy, before it looks in its cache. Kernels that are there need neither.

    That would be half of the time that each solve's process takes to start.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return self._load_overload(sig, target_context)
        except Exception:  # This is not Numba's public interface, so fall back on what is.
            return super().load_overload(sig, target_context)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls."""
    folder = cache_folder(Path(function.__code__.co_filename).parent)
    settings: Any = numba.config
    users_folder, settings.CACHE_DIR = settings.CACHE_DIR, str(folder)
    try:
        compiled = numba.njit(nogil=True, **_OPTIONS)(function)
        if folder:
            compiled._cache = _QuickCache(function)
        return compiled
    finally:
        settings.CACHE_DIR = users_folder


def inline(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that only kernels call, into each of them."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)
