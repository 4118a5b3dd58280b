"""Read numbers as people have them, and cut broadcast arrays into blocks of doubles."""

import math
from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from actuproof.symbolic.errors import ActuproofError

Doubles: TypeAlias = NDArray[np.float64]
Shape: TypeAlias = tuple[int, ...]

_KINDS = {"c": "complex numbers", "U": "text", "S": "text", "T": "text", "M": "dates", "m": "times"}


class InputTypeError(ActuproofError, TypeError):
    """An argument that is missing, or is not made of real numbers."""


class ShapeError(ActuproofError, ValueError):
    """Arrays whose shapes or labels do not go together."""


def real_array(name: str, value: Any) -> NDArray[Any]:
    """`value` as an array of real numbers, not copied if it is one. What is masked is NaN."""
    try:
        array = np.asarray(value)
    except ValueError:
        raise ShapeError(f"The rows of {name} differ in length. Give a regular array.") from None
    if array.dtype.kind == "O":
        doubles = [_double(name, item) for item in array.flat]
        array = np.array(doubles, dtype=np.float64).reshape(array.shape)
    elif array.dtype.kind not in "fiub":
        kind = _KINDS.get(array.dtype.kind, f"values of type {array.dtype}")
        raise InputTypeError(f"{name} holds {kind}. Give real numbers.")
    if type(value).__name__.startswith("Masked"):
        return np.where(np.ma.getmaskarray(value), np.nan, array)
    if _holds_masked(value, array.ndim):
        return np.array([real_array(name, row) for row in value])
    return array


def _holds_masked(rows: Any, dimensions: int) -> bool:
    """NumPy drops the masks of the rows in a list."""
    if dimensions < 2 or not isinstance(rows, list | tuple):
        return False
    return any(np.ma.isMaskedArray(row) or _holds_masked(row, dimensions - 1) for row in rows)


def _double(name: str, item: Any) -> float:
    if type(item).__name__ == "NAType":
        return math.nan
    if not (isinstance(item, Real | Decimal | np.bool_) or _is_real_constant(item)):
        raise InputTypeError(f"{name} holds {item!r:.60}, which is no real number. Give numbers.")
    try:
        return float(item)
    except OverflowError:
        raise InputTypeError(f"{name} is too large for a double. Rescale it.") from None


def _is_real_constant(item: Any) -> bool:
    """Whether this is one of SymPy's real numbers, such as sqrt(2)."""
    return getattr(item, "is_number", None) is True and item.is_extended_real is True


def common_shape(arrays: Mapping[str, Any]) -> Shape:
    shapes = {array.shape for array in arrays.values()} - {()}
    try:
        return np.broadcast_shapes(*shapes) if len(shapes) != 1 else shapes.pop()
    except ValueError:
        listed = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.shape)
        raise ShapeError(
            f"These shapes do not broadcast together: {listed}. Give equal lengths, or scalars."
        ) from None


def is_ready(array: NDArray[Any], shape: Shape) -> bool:
    """Whether its blocks need no copying."""
    whole = array.shape == shape and array.dtype == np.float64 and array.flags.c_contiguous
    return whole or array.size == 1


def new_outputs(count: int, shape: Shape) -> list[Doubles]:
    size = math.prod(shape)
    if count == 1 or size < 1 << 16:
        return [np.empty(shape) for _ in range(count)]
    # One allocation takes far fewer page faults. Rows a whole number of pages apart would all
    # compete for the same few cache lines.
    rows = np.empty((count, -(-size // 512) * 512 + 24))
    skip = -rows.ctypes.data % 64 // 8
    return [row[skip : skip + size].reshape(shape) for row in rows]


def block(array: NDArray[Any], shape: Shape, start: int, stop: int) -> Doubles:
    """Elements `start` to `stop` of the broadcast array, contiguous. A scalar stays one element."""
    if array.size == 1:
        part = array.reshape(1)
    else:
        part = _flat(array if array.shape == shape else np.broadcast_to(array, shape), start, stop)
    return np.ascontiguousarray(part, dtype=np.float64)


def _flat(array: NDArray[Any], start: int, stop: int) -> NDArray[Any]:
    """Copy little more than is asked for, whatever the strides."""
    if array.ndim == 1 or array.flags.c_contiguous:
        return array.reshape(-1)[start:stop]
    row = array.size // len(array)
    first, last = start // row, (stop - 1) // row
    if row <= stop - start:
        return array[first : last + 1].reshape(-1)[start - first * row : stop - first * row]
    spans = ((i, max(start - i * row, 0), min(stop - i * row, row)) for i in range(first, last + 1))
    return np.concatenate([_flat(array[i], begin, end) for i, begin, end in spans])


def checked_outputs(out: Any, count: int, shape: Shape) -> list[Doubles]:
    """The arrays given as `out=`, which the inputs must broadcast to."""
    arrays = list(out) if isinstance(out, tuple | list) else [out]
    if len(arrays) != count:
        raise InputTypeError(f"out needs {count} arrays, one an output, and has {len(arrays)}.")
    for position, array in enumerate(arrays):
        if type(array) not in (np.ndarray, np.memmap) or array.dtype != np.float64:
            raise InputTypeError("out must be a NumPy array of float64, such as np.empty(shape).")
        if not array.flags.writeable:
            raise InputTypeError("out is read-only. Give an array that can be written.")
        needed = common_shape({"out": arrays[0], "the inputs": np.broadcast_to(0, shape)})
        if array.shape != needed:
            raise ShapeError(f"out has the shape {array.shape}. The result needs {needed}.")
        if any(np.shares_memory(array, other) for other in arrays[:position]):
            raise InputTypeError("The arrays of out overlap. Give each output its own.")
    return arrays
