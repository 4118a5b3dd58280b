"""Call a kernel on plain numbers without making arrays."""

import ctypes
import struct
from collections.abc import Callable
from operator import itemgetter
from typing import Any

import numpy as np

from .kernel.fused import FusedKernel

_PLAIN = frozenset({float, int, np.float64, np.int64})


def shortcut(
    kernel: FusedKernel,
    arguments: tuple[str, ...],
    known: frozenset[str],
    wrap: Callable[[Any], Any],
) -> Callable[[tuple[Any, ...], dict[str, Any]], Any]:
    """The result for (args, named), or None if anything about the call is out of the ordinary."""
    pack, space = struct.Struct(f"{len(arguments)}d").pack, ctypes.c_double * kernel.outputs
    in_order = itemgetter(*arguments) if len(arguments) > 1 else None
    at_point, all_plain = kernel.at_point, _PLAIN.issuperset

    def call(args: tuple[Any, ...], named: dict[str, Any]) -> Any:
        try:
            if named:
                if args or not known.issuperset(named):
                    return None
                args = in_order(named) if in_order else tuple(named[name] for name in arguments)
            if not all_plain(map(type, args)):
                return None
            results = space()
            return None if at_point(pack(*args), results) else wrap(results)
        except (KeyError, OverflowError, struct.error):
            return None

    return call
