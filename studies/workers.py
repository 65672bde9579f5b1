"""The default executor: local processes that can be stopped at once, and may die one by one.

A `ProcessPoolExecutor` fails every pending run when one worker dies, waits for its running tasks
on Ctrl-C, and leaves its workers behind when the parent is killed.
"""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import partial
from multiprocessing import resource_tracker
from pathlib import Path
from typing import Any

_CONTEXT = multiprocessing.get_context("spawn")  # Polars can deadlock in a forked process.
_NO_START = "a worker could not start; in a script, put the grid under `if __name__ == '__main__':`"


class WorkersError(ValueError):
    """No run can succeed, because no worker can start."""


def local_executor(workers: int, payload: Sequence[object]) -> Executor:
    """Return processes, or threads if a new process could not import what `payload` refers to."""
    script = getattr(sys.modules["__main__"], "__file__", None)
    try:
        refers_to_script = any(b"__main__" in pickle.dumps(part) for part in payload)
    except (pickle.PicklingError, AttributeError, TypeError):  # such as a lambda
        return ThreadPoolExecutor(workers)
    importable = Path(script).is_file() if script else not refers_to_script
    may_start = importable and not multiprocessing.current_process().daemon
    return LocalWorkers(workers) if may_start else ThreadPoolExecutor(workers)


class LocalWorkers(Executor):
    """Each of its threads hands tasks to a process of its own."""

    def __init__(self, workers: int) -> None:
        self._threads = ThreadPoolExecutor(workers, initializer=_block_interrupts)
        self._own = threading.local()
        self._processes: list[Any] = []
        self._lock, self._closed = threading.Lock(), False

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return self._threads.submit(self._run, partial(fn, *args, **kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """With `wait=False`, also abandon the tasks that are running."""
        self._threads.shutdown(wait, cancel_futures=cancel_futures)
        with self._lock:
            self._closed = True
        for process in self._processes:
            process.kill()
        self._threads.shutdown()
        for process in self._processes:
            process.join()

    def _run(self, task: Callable[[], Any]) -> Any:
        message = pickle.dumps(task, pickle.HIGHEST_PROTOCOL)
        for _ in range(2):  # The first death may have had nothing to do with this task.
            pipe = self._own.pipe = getattr(self._own, "pipe", None) or self._start()
            try:
                pipe.send_bytes(message)
                return pipe.recv()
            except (EOFError, OSError):
                pipe.close()
                self._own.pipe = None
        raise RuntimeError("two workers died during this run")

    def _start(self) -> Any:
        ours, theirs = _CONTEXT.Pipe()
        process = _CONTEXT.Process(target=_serve, args=(theirs,), daemon=True)
        with self._lock, theirs:
            if self._closed:
                raise RuntimeError("the workers have been stopped")
            try:
                process.start()
            except RuntimeError:  # This process is itself a worker, importing a script.
                raise WorkersError(_NO_START) from None
            self._processes.append(process)
        try:
            ours.recv()
        except EOFError:
            process.join()
            if process.exitcode != 1:  # It was killed, which `_run` will notice.
                return ours
            raise WorkersError(_NO_START) from None
        return ours


def _block_interrupts() -> None:
    """Keep Ctrl-C from this thread's processes, even while they start. The parent stops them."""
    if hasattr(signal, "pthread_sigmask"):
        resource_tracker.ensure_running()  # Starting it would lift the block.
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})


def _serve(pipe: Any) -> None:
    threading.Thread(target=_die_with_parent, daemon=True).start()
    sys.stdout = sys.stderr  # Standard output is for the parent's results.
    try:
        pipe.send("ready")
        while True:
            pipe.send(pickle.loads(pipe.recv_bytes())())
    except (EOFError, BrokenPipeError):
        return


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
