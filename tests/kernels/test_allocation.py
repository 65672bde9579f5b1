import numba
import numpy as np

from anticipo.kernels.allocation import empty, zeros
from anticipo.kernels.routing.records import LEG


def test_compiled_arrays_are_laid_out_as_numpy_s():
    def make(rows):
        return zeros((rows, np.int32(3)), LEG), zeros(0), empty((2, rows), np.bool_)

    for ours, theirs in zip(numba.njit(make)(5), make(5), strict=True):
        assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype)
        assert ours.flags.c_contiguous and ours.flags.writeable
    assert numba.njit(make)(5)[0].tobytes() == bytes(15 * LEG.itemsize)
