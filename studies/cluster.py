"""Running on a Dask cluster."""

import ctypes
import logging
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager

from numba.core.compiler_lock import global_compiler_lock

_CONNECT_SECONDS = 10
_WATCH_SECONDS = 0.1


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """Connect to the scheduler at `address`. Leaving the block drops the runs that are left."""
    try:
        from distributed import Client
    except ImportError:
        raise ValueError("a scheduler needs Dask: install anticipo with its `dask` extra") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"cannot reach a Dask scheduler at {address!r}: {error}") from None
    try:
        yield client.get_executor(pure=False)
    finally:
        # A client that has lost its scheduler logs a traceback as it gives up calling it.
        log = logging.getLogger("distributed.client")
        was_disabled, log.disabled = log.disabled, True
        try:
            client.close()
        finally:
            log.disabled = was_disabled


def is_lost(error: Exception) -> bool:
    """Tell whether an executor is gone: it dropped a run, or its Dask client has closed."""
    closed = getattr(sys.modules.get("distributed.client"), "ClosedClientError", CancelledError)
    return isinstance(error, CancelledError | closed)


@contextmanager
def stopped_if_cancelled() -> Iterator[None]:
    """On a Dask worker, interrupt the block as Ctrl-C would once nobody wants its task.

    Dask itself lets a task that has begun run to its end.
    """
    task = getattr(sys.modules.get("distributed.worker"), "thread_state", None)
    if task is None or not hasattr(task, "execution_state"):
        yield
        return
    record = task.execution_state["worker"].state.tasks.get(task.key)
    thread, ended, lock = ctypes.c_ulong(threading.get_ident()), threading.Event(), threading.Lock()

    def watch() -> None:
        while not ended.wait(_WATCH_SECONDS):
            if record is not None and record.state == "cancelled":
                with global_compiler_lock, lock:  # The compiler would not survive it.
                    if not ended.is_set():
                        error = ctypes.py_object(CancelledError)
                        ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, error)
                return

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        with lock:
            ended.set()
