"""Letting one worker fill a cold Numba cache while the others on its machine wait."""

import logging
import os
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from numba.core import event

from ..kernels.cache import cache_folder

_rehearsed: set[Hashable] = set()
_one_thread = threading.Lock()


class _ColdCacheError(Exception):
    """Abandons a rehearsal that was about to compile."""


class _OnCompile(event.Listener):
    """Calls `react` when the thread that made it first starts to compile."""

    def __init__(self, react: Callable[[], None]) -> None:
        self.react, self.thread = react, threading.current_thread()

    def on_start(self, event: event.Event) -> None:
        if threading.current_thread() is self.thread:
            self.thread = None
            self.react()

    def on_end(self, event: event.Event) -> None:
        pass


def compile_once(key: Hashable, rehearse: Callable[[], object]) -> None:
    """Load the kernels that `rehearse` calls, unless this process has done so under `key`.

    A warm cache is read by all workers at once. Only a worker that finds it cold takes the lock,
    and by the time it has the lock, another may have filled the cache.
    """
    with _one_thread:
        if key in _rehearsed:
            return
        try:
            with event.install_listener("numba:compile", _OnCompile(_abandon)):
                rehearse()
        except _ColdCacheError:
            with _cache_lock(), event.install_listener("numba:compile", _OnCompile(_announce)):
                rehearse()
        _rehearsed.add(key)


def _abandon() -> None:
    raise _ColdCacheError


def _announce() -> None:
    logging.getLogger("anticipo").warning("A worker is compiling kernels, for all to reuse.")


@contextmanager
def _cache_lock() -> Iterator[None]:
    """Lock the cache's folder, where the system can. A killed holder's lock is released."""
    folder = cache_folder() or Path(__file__).parent
    with ExitStack() as stack:
        with suppress(ImportError, OSError):
            import fcntl

            descriptor = os.open(folder, os.O_RDONLY)
            stack.callback(os.close, descriptor)
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
