"""Compiled kernels on disk: one file for each kernel, signature and kind of processor.

Numba's own cache keys a function on its file alone, so a change to a callee would leave it stale.
It also shares an index among signatures, which two processes cannot write at once, and it reads
no folder that it cannot write.
"""

import functools
import hashlib
import os
import pickle
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, config, serialize
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target
from numba.misc.appdirs import AppDirs

SOURCES = Path(__file__).parent


class KernelCache(caching.NullCache):
    """What Numba asks for one function's machine code."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.name = f"{function.__module__}.{function.__qualname__}"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        for path in self._copies(sig):
            with suppress(OSError, EOFError, pickle.UnpicklingError):  # It is compiled anew.
                return CompileResult._rebuild(target_context, *pickle.loads(path.read_bytes()))
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if folder := cache_folder():
            draft = folder / f"{os.getpid()}.draft"
            with suppress(OSError):  # On a full disk, the next process compiles for itself.
                draft.write_bytes(serialize.dumps(cres._reduce()))
                draft.replace(folder / self.file_name(sig))

    @contextmanager
    def turn(self, sig: Any) -> Iterator[None]:
        """Wait while another process compiles the same, and then keep the others waiting."""
        with ExitStack() as stack:
            if (folder := cache_folder()) and not self._copies(sig):
                from filelock import FileLock  # slow to import, and a warm start needs none

                with suppress(OSError, NotImplementedError):  # Without locks, both compile.
                    stack.enter_context(FileLock(folder / f"{self.file_name(sig)}.lock"))
            yield

    def _copies(self, sig: Any) -> list[Path]:
        paths = (folder / self.file_name(sig) for folder in _folders()[0])
        return [path for path in paths if os.access(path, os.R_OK)]

    def file_name(self, sig: Any) -> str:
        target: Any = cpu_target
        processor = target.target_context.codegen().magic_tuple()
        settings = [getattr(config, name) for name in ("OPT", "BOUNDSCHECK")]
        key = sig, processor, settings, sys.implementation.cache_tag
        return f"{self.name}-{_digest(repr(key).encode())}"


def cache_folder() -> Path | None:
    """Return the folder for the kernels as they are now, or None if none can be written."""
    return _folders()[1]


@functools.cache
def _folders() -> tuple[list[Path], Path | None]:
    """Return the folders to read, which end with the first that can be written, and that one."""
    own = "anticipo-" + _digest(os.fsencode(SOURCES))  # Several installations may share a root.
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    roots = [Path(chosen) / own] if chosen else []
    roots.append(SOURCES / "__pycache__" / "compiled")
    roots.append(Path(AppDirs(appname="numba", appauthor=False).user_cache_dir) / own)
    sources = (path.read_bytes() for path in sorted(SOURCES.rglob("*.py")))
    version = _digest(numba.__version__.encode(), *sources)
    folders = [root / version for root in roots]
    for index, folder in enumerate(folders):
        with suppress(OSError):
            return folders[: index + 1], _claim(folder)
    return folders, None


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
