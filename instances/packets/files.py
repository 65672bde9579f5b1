"""Packet files: a problem's models and one trace, as JSON."""

from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from ...kernels.jit import Array
from ..checks import whole_number
from ..files.documents import at, listed, members, parse_document, write_document
from ..files.text import read_text
from .arrays import MAX_COUNT, numbers, packet_counts
from .problem import MarkovArrivals, PacketProblem

_FORMAT = "anticipo-packets"
_MEMBERS = ("weights", "deadline", "models", "steps", "arrivals")
_MODEL = ("transition", "emission", "initial")


def write_packets(problem: PacketProblem, trace: ArrayLike, path: str | Path) -> None:
    """Write a problem with models, and its trace (T, C), for `read_packets` to restore exactly."""
    if not isinstance(problem, PacketProblem) or not problem.models:
        raise ValueError("a packet file needs a PacketProblem with models")
    counts = packet_counts("trace", trace, 2, len(problem.weights))
    content = {
        "weights": problem.weights.tolist(),
        "deadline": problem.deadline,
        "models": [{name: getattr(m, name).tolist() for name in _MODEL} for m in problem.models],
        "steps": len(counts),
        "arrivals": counts.T.tolist(),
    }
    write_document(path, _FORMAT, content)


def read_packets(path: str | Path) -> tuple[PacketProblem, Array]:
    """Read the problem and the trace (T, C) of a file from `write_packets`."""
    text = read_text(path, lenient=True)
    with at(path):
        document = parse_document(text, _FORMAT, _MEMBERS)
        models = [_model(*pair) for pair in enumerate(listed("models", document["models"]))]
        problem = PacketProblem(document["weights"], document["deadline"], models)
        steps = whole_number("steps", document["steps"], 1)
        arrivals = listed("arrivals", document["arrivals"])
        for index, counts in enumerate(arrivals):
            if len(listed(f"arrivals[{index}]", counts)) != steps:
                raise ValueError(f"arrivals[{index}] has {len(counts):,} steps, not {steps:,}")
        if len(arrivals) != len(models):
            raise ValueError(f"arrivals has {len(arrivals)} classes, not {len(models)}")
        trace = numbers("arrivals", arrivals, 2, MAX_COUNT).T.copy()
        return problem, packet_counts("the trace", trace, 2, len(models))


def is_packet_file(path: Path) -> bool:
    """Tell a packet file from a recorded table by how it starts, in any Unicode encoding."""
    if not path.is_file():  # A pipe can be read only once.
        return False
    with path.open("rb") as file:
        return file.read(4096).lstrip(b"\xef\xbb\xbf\xfe\xff\0 \t\r\n").startswith(b"{")


def _model(index: int, given: Any) -> MarkovArrivals:
    with at(f"model {index}"):
        return MarkovArrivals(**members(given, _MODEL))
