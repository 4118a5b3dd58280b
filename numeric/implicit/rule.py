"""The integral over one panel, and over what lies beyond the last panel."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from actuproof.numeric.arrays import Doubles

from .estimate import EPSILON, Estimate, Fault, Indexes
from .integrand import BoundIntegrand

ORDER = 32
_CHUNK = 1024  # panels to a call of the kernel


def _lobatto() -> tuple[Doubles, Doubles]:
    """Nodes in (0, 1), and rows of weights: the rule's, then four that give 0 for a polynomial.

    The rule includes the ends, so no kink can hide beside one. They are moved in by a few
    rounding errors, as an end may be singular.
    """
    last = legendre.Legendre.basis(ORDER - 1)
    inner = last.deriv().roots()
    for _ in range(2):
        inner = inner - last.deriv()(inner) / last.deriv(2)(inner)
    nodes = np.concatenate([[-1.0], (inner - inner[::-1]) / 2, [1.0]])
    weights = last(nodes) ** -2
    weights /= weights.sum()
    top = legendre.legvander(nodes, ORDER - 1)[:, -4:].T * np.sqrt(2 * ORDER)
    return np.clip((nodes + 1) / 2, 2 * EPSILON, 1 - 2 * EPSILON), np.vstack(
        [weights, top * weights]
    )


_NODES, _WEIGHTS = _lobatto()


@dataclass(frozen=True)
class Area(Estimate):
    """`error` shrinks if the panel is cut, and `noise`, which the samples bring, does not."""

    noise: Doubles
    mass: Doubles  # the integral of the integrand's size


def area(
    integrand: BoundIntegrand, rows: Indexes, anchor: Doubles, start: Doubles, end: Doubles
) -> Area:
    """Over the panels from anchor + start to anchor + end."""
    parts = []
    for first in range(0, len(rows), _CHUNK):
        own = slice(first, first + _CHUNK)
        width, plain = end[own] - start[own], anchor[own] == 0
        offsets = width[:, None] * _NODES
        if not plain.all():
            offsets += np.where(plain, 0.0, start[own])[:, None]
        samples = integrand.samples(
            rows[own], np.where(plain, start[own], anchor[own]), offsets, width[:, None]
        )
        # Unlike a matrix product, einsum gives a row the same digits wherever it stands.
        sums = np.einsum("ij,kj->ki", samples.value, _WEIGHTS)
        mass = np.einsum("ij,j->i", np.abs(samples.value), _WEIGHTS[0])
        noise = np.einsum("ij,j->i", samples.error, _WEIGHTS[0]) + 4 * EPSILON * mass
        error = np.abs(sums[1:]).max(axis=0)
        error = np.where(error <= 2 * noise, 0.0, np.fmin(error, np.inf))
        fault = samples.fault.max(axis=1)
        parts.append(Area(sums[0], error, fault, noise, mass))
    return Area.joined(parts)


def remainder(integrand: BoundIntegrand, rows: Indexes, anchor: Doubles, last: Doubles) -> Estimate:
    """The integral from anchor + last on, to infinity if `last` is large and else to the anchor.

    There the integrand has to follow a power law. The error is what its exponent still drifts by.
    """
    step = 64 * np.log(2)
    offsets = last[:, None] * np.where(np.abs(last) > 1, 2.0**-64, 2.0**64)[:, None] ** [2, 1, 0]
    samples = integrand.samples(rows, anchor, offsets, np.abs(offsets))
    heights = samples.value
    earlier, rate = np.log(np.abs(heights[:, :-1] / heights[:, 1:])).T / step
    value = np.where(heights[:, -1] == 0, 0.0, heights[:, -1] / rate)
    noise = (samples.error / np.abs(samples.value)).max(axis=1) + EPSILON
    drift = np.abs(earlier - rate) * (1 + 1 / (rate * step)) + 2 * noise / step
    share = np.fmin(drift / rate + noise, 1e6)
    result = Estimate(value, np.abs(value) * share, samples.fault.max(axis=1))
    result.fail((np.abs(heights[:, -1]) > 0) & ~(rate > 1e-12), Fault.DIVERGENT)
    return result
