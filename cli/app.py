"""The program: its commands, and how it reports compiling, bad input and Ctrl-C."""

import _thread
import signal
import sys
import threading
import traceback
import warnings
from importlib.metadata import version
from typing import Annotated, Any

import typer
from numba.core import event

from .backtest import backtest
from .common import note
from .compile import compile_all
from .generate import generate
from .packets import packets
from .route import route
from .solve import solve
from .study import study
from .waves import waves

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"anticipo {version('anticipo')}")
        raise typer.Exit


_VERSION = typer.Option(
    "--version", callback=_print_version, is_eager=True, help="Show the version and exit."
)


@app.callback()
def anticipo(_: Annotated[bool, _VERSION] = False) -> None:
    """Decide now when the future can only be sampled."""


for command in (route, backtest, waves, solve, packets, study):
    app.command()(command)
app.command("compile")(compile_all)
app.add_typer(generate, name="generate")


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
            note("Compiling the kernels. This happens once for each kind of problem.")
        if threading.current_thread() is threading.main_thread():
            self.handlers.append(signal.signal(signal.SIGINT, signal.SIG_DFL))

    def on_end(self, event: event.Event) -> None:
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, self.handlers.pop())


def _interrupt(number: int, frame: Any) -> None:
    """Raise as usual, but not in the Python that Numba calls to build a kernel's result.

    It takes no exception from there: its unpickler, and the `__new__` of a NamedTuple.
    """
    stack = [each.f_code.co_name for each, _ in traceback.walk_stack(frame)]
    if "_numba_unpickle" not in stack and frame.f_code.co_filename != "<string>":
        raise KeyboardInterrupt
    threading.Timer(0.01, _thread.interrupt_main).start()


def main() -> None:
    """Run the command line. Bad input ends it with status 2 and a one-line cause."""
    warnings.showwarning = lambda message, *_, **__: note(f"note: {message}")
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt)
    try:
        with event.install_listener("numba:compile", _CompileNotice()):
            sys.exit(app(sys.argv[1:] or ["--help"], standalone_mode=False))
    except typer.TyperException as error:
        _fail(getattr(error, "format_message", error.__str__)())
    except (ValueError, OSError) as error:
        _fail(str(error))


def _fail(cause: str) -> None:
    note("error: " + " ".join(cause.split()))
    sys.exit(2)
