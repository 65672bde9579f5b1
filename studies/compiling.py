"""Compiling kernels ahead of their use, in several processes.

The cache lets only one process compile a kernel, so they need not agree on who does what. This one
works through a list of loads from the front, and its helpers work backward until they meet.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, suppress
from typing import IO, Any

from numba.core import event

from ..kernels.cache import cache_folder
from ..offline.loading import Load, load
from ..offline.threads import thread_count

_LOADS_A_HELPER = 4  # at least, for it to be worth its start
_HELPER = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    f"from {__name__} import _help; _help()"
)


def load_side_by_side(
    loads: Iterable[Load],
    processes: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> None:
    """Make the loads, and start helpers as soon as one of them has to compile."""
    listed, done = list(dict.fromkeys(loads)), set[int]()
    helpers = min(thread_count(processes) - 1, len(listed) // _LOADS_A_HELPER)

    def finish(indices: Iterable[Any]) -> None:
        for index in indices:
            done.add(int(index))
            if progress:
                progress(len(done) / len(listed))

    def start_helpers() -> None:
        for helper in range(helpers if cache_folder() else 0):
            last = len(listed) - 1 - helper * len(listed) // helpers
            order = [(last - step) % len(listed) for step in range(len(listed))]
            with suppress(OSError):  # Without it, this process does the work.
                reports = _start(stack, [(index, listed[index]) for index in order])
                reader = threading.Thread(target=finish, args=(reports,), daemon=True)
                reader.start()
                readers.append(reader)

    readers: list[threading.Thread] = []
    with ExitStack() as stack, event.install_listener("numba:compile", _Once(start_helpers)):
        for index, each in enumerate(listed):
            load([each])
            finish([index])
    for reader in readers:
        reader.join()


class _Once(event.Listener):
    def __init__(self, react: Callable[[], None]) -> None:
        self.reactions = [react]

    def on_start(self, event: event.Event) -> None:
        if self.reactions:
            self.reactions.pop()()

    def on_end(self, event: event.Event) -> None:
        pass


def _start(stack: ExitStack, work: Sequence[tuple[int, Load]]) -> Iterable[bytes]:
    """Start a helper that the stack will stop. Return its reports: the numbers that are done."""
    pipes: Any = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    helper: Any = subprocess.Popen([sys.executable, "-P", "-c", _HELPER], **pipes)
    for end in (helper.wait, helper.stdin.close, helper.kill):
        stack.callback(end)
    helper.stdin.write(pickle.dumps(sys.path) + pickle.dumps(work))
    helper.stdin.flush()
    return _lines(helper.stdout)


def _lines(pipe: IO[bytes]) -> Iterable[bytes]:
    with pipe:
        yield from pipe


def _help() -> None:
    work = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    for index, each in work:
        load([each])
        print(index, flush=True)


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)
