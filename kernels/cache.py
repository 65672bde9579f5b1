"""Where compiled kernels are kept.

Numba keys a cached function on its own file alone, so a change to a callee or a record elsewhere
would leave it stale. Each version of all the compiled sources therefore gets a folder of its own.
"""

import functools
import hashlib
import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

import numba
from numba.misc.appdirs import AppDirs

SOURCES = Path(__file__).parent


@functools.cache
def cache_folder() -> Path | None:
    """Return the folder for the kernels as they are now, or None if none can be written."""
    own = "anticipo-" + _digest(os.fsencode(SOURCES))  # Several installations may share a root.
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    roots = [Path(chosen) / own] if chosen else []
    roots.append(SOURCES / "__pycache__" / "compiled")
    roots.append(Path(AppDirs(appname="numba", appauthor=False).user_cache_dir) / own)
    sources = (path.read_bytes() for path in sorted(SOURCES.rglob("*.py")))
    version = _digest(numba.__version__.encode(), *sources)
    for root in roots:
        with suppress(OSError):
            return _claim(root / version)
    return None


def _claim(folder: Path) -> Path:
    """Make sure that the folder can be written. A new one replaces those of other versions."""
    is_new = not folder.is_dir()
    folder.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()
    if is_new:
        for other in set(folder.parent.iterdir()) - {folder}:
            shutil.rmtree(other, ignore_errors=True)
        for loose in SOURCES.rglob("__pycache__/*.nb[ci]"):  # as release 0.1.0 kept them
            with suppress(OSError):
                loose.unlink()
    return folder


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:16]
