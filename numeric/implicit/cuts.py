"""Where to cut a range, so that any scale from 1e-300 to 1e300 is reached in a few steps."""

import numpy as np

from actuproof.numeric.arrays import Doubles

from .estimate import FAR, NEAR, Flags, Indexes

# A normal density is smooth between these, and adds nothing beyond them.
_LANDMARKS = np.array([-48.0, -10, -4, 0, 4, 10, 48])
_QUARTERS = np.array([0, 0.25, 0.5, 0.75, 1])


def first_cuts(
    lower: Doubles, upper: Doubles, ordinary: float = 16
) -> tuple[Indexes, Doubles, Doubles]:
    """The row, start and end of each stretch. A range of `ordinary` width is cut only at 0."""
    lower, upper = np.where(lower == -np.inf, -FAR, lower), np.where(upper == np.inf, FAR, upper)
    low, high = lower[:, None], upper[:, None]
    wanted = (high - low > ordinary) | (_LANDMARKS == 0)
    inner = np.maximum.accumulate(np.where(wanted, np.clip(_LANDMARKS, low, high), low), axis=1)
    return stretches(np.hstack([low, inner, high]))


def stretches(edges: Doubles) -> tuple[Indexes, Doubles, Doubles]:
    """Those between the edges in each row that are not empty."""
    rows, places = np.nonzero(edges[:, 1:] > edges[:, :-1])
    return rows, edges[rows, places], edges[rows, places + 1]


def is_wide(start: Doubles, end: Doubles) -> Flags:
    """Whether a stretch covers many orders of magnitude that may matter."""
    near, far = np.minimum(np.abs(start), np.abs(end)), np.maximum(np.abs(start), np.abs(end))
    wide: Flags = np.where(near > 0, far > 16 * near, (far > 64) | (far < 2.0**-6))
    return wide


def quarters(start: Doubles, end: Doubles) -> Doubles:
    """Five edges a row: evenly spaced, or for a wide stretch evenly in the log of the exponent."""
    low, high = start[:, None], end[:, None]
    edges: Doubles = low + (high - low) * _QUARTERS
    if len(wide := np.flatnonzero(is_wide(start, end))):
        sizes = np.abs(np.hstack([low[wide], high[wide]]))
        bottom = np.where(sizes.max(axis=1, keepdims=True) > 64, 1.0, NEAR / 4)
        levels = np.arcsinh(np.log2(np.where(sizes > 0, sizes, bottom)) / 2)
        spaced = levels[:, :1] + (levels[:, 1:] - levels[:, :1]) * _QUARTERS
        edges[wide] = np.copysign(np.exp2(2 * np.sinh(spaced)), low[wide] + high[wide])
    edges[:, 0], edges[:, -1] = start, end
    return np.clip(edges, low, high)


def is_atom(start: Doubles, end: Doubles) -> Flags:
    """Whether a stretch cannot be cut: its ends are neighbouring doubles, or both all but zero."""
    atom: Flags = (np.nextafter(start, end) == end) | (np.maximum(end, -start) <= NEAR)
    return atom
