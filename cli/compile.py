"""`anticipo compile`: every kernel, ahead of its first use."""

import time
from typing import Annotated

import typer

from ..studies import compile_kernels
from .common import note, progress_bar


def compile_all(
    processes: Annotated[
        int | None, typer.Option(min=1, max=1024, help="To work at once.", show_default="all cores")
    ] = None,
) -> None:
    """Compile the kernels of every feature now, so that no later call waits for that."""
    began = time.perf_counter()
    with progress_bar("compiling") as progress:
        folder = compile_kernels(processes, progress)
    note(f"All kernels are in {folder}, after {time.perf_counter() - began:.0f} s.")
