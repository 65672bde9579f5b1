"""The program: its commands, and how it reports compiling, bad input and Ctrl-C."""

import signal
import sys
import threading
from typing import Any

import typer
from numba.core import event

from .common import note
from .packets import packets

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


@app.callback()
def anticipo() -> None:
    """Decide now when the future can only be sampled."""


app.command()(packets)


class _CompileNotice(event.Listener):
    """Says that kernels are compiling, and lets Ctrl-C end the process meanwhile.

    LLVM can run for seconds without returning to Python, where a signal would be noticed.
    """

    def __init__(self) -> None:
        self.said = False
        self.handlers: list[Any] = []

    def on_start(self, event: event.Event) -> None:
        if not self.said:
            self.said = True
            note("Compiling the kernels. This happens once, and takes up to a minute.")
        if threading.current_thread() is threading.main_thread():
            self.handlers.append(signal.signal(signal.SIGINT, signal.SIG_DFL))

    def on_end(self, event: event.Event) -> None:
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, self.handlers.pop())


def main() -> None:
    """Run the command line. Bad input ends it with status 2 and a one-line cause."""
    try:
        with event.install_listener("numba:compile", _CompileNotice()):
            app()
    except (ValueError, OSError) as error:
        note("error: " + " ".join(str(error).split()))
        sys.exit(2)
