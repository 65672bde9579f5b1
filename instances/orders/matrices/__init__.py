"""The user's own travel matrices: square tables, lists of pairs, arrays and engines' replies."""

from .cells import Matrix
from .sources import MatrixSource, read_matrices

__all__ = ["Matrix", "MatrixSource", "read_matrices"]
