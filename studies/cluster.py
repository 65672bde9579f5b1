"""Running on a Dask cluster."""

import logging
import sys
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager

_CONNECT_SECONDS = 10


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
