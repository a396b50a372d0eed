"""From NumPy and SciPy to C arrays. Shapes are checked here, since C cannot; values are checked there."""

import ctypes
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import Entries

Vector: TypeAlias = NDArray[np.float64]


class SparseMatrix(Protocol):
    def tocoo(self) -> Any: ...


Matrix: TypeAlias = ArrayLike | SparseMatrix

LARGEST_INT = 2**31 - 1


def real_array(name: str, values: Any) -> Vector:
    if np.iscomplexobj(values):
        raise ValueError(f"{name} is complex")
    return np.asarray(values, dtype=np.float64)


def c_array(kind: Any, values: ArrayLike, length: int) -> Any:
    """A ctypes array and not a pointer, since only then does a structure keep the memory alive."""
    return (kind * length).from_buffer(np.full(length, values, dtype=kind))


def doubles(name: str, values: ArrayLike | None, length: int) -> Any:
    """One number stands for all entries, and None for NULL."""
    if values is None:
        return None
    array = real_array(name, values)
    if array.shape not in ((), (length,)):
        raise ValueError(f"{name} has the shape {array.shape}, but {length} numbers are needed")
    return c_array(ctypes.c_double, array, length)


def flags(name: str, values: ArrayLike, length: int) -> NDArray[np.bool_]:
    array = np.asarray(values)
    if array.shape not in ((), (length,)) or not np.isin(array, (0, 1)).all():
        raise ValueError(f"{name} must be True, False, or {length} such values")
    return np.full(length, array, dtype=bool)


def indices(name: str, values: Any) -> list[int]:
    """ctypes would wrap an index that is too large, so its size is checked here."""
    array = np.asarray(values)
    if array.ndim != 1 or (
        array.size and (array.dtype.kind not in "iub" or np.abs(array).max() > LARGEST_INT)
    ):
        raise ValueError(f"{name} needs a list of indices, not {values!r}")
    return [int(index) for index in array]


def entries(name: str, matrix: Matrix | None) -> tuple[Entries, tuple[int, int] | None]:
    """The nonzeros and the shape. A vector is one row."""
    if matrix is None:
        return Entries(), None
    if hasattr(matrix, "tocoo"):
        sparse = matrix.tocoo()
        shape = (1, *sparse.shape) if sparse.ndim == 1 else sparse.shape
        rows, columns, values = sparse.row, sparse.col, sparse.data
    else:
        dense = np.atleast_2d(real_array(name, matrix))
        if dense.ndim > 2:
            raise ValueError(f"{name} has {dense.ndim} dimensions")
        shape, (rows, columns) = dense.shape, np.nonzero(dense)
        values = dense[rows, columns]
    if max(*shape, len(values)) > LARGEST_INT:
        raise ValueError(f"{name} is too large for 32-bit indices")
    row, column = (c_array(ctypes.c_int, each, len(values)) for each in (rows, columns))
    return Entries(len(values), row, column, doubles(name, values, len(values))), (shape[0], shape[1])


def copy_of(pointer: Any, length: int) -> Vector:
    return np.frombuffer(bytearray(ctypes.string_at(pointer, 8 * length)), dtype=np.float64)
