"""The fast kernel: one loop that computes every output, and its error bound, in doubles."""

import ctypes
import math
import struct
from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from actuproof.numeric.arrays import Doubles
from actuproof.symbolic.enclosure import MAX_TERMS
from actuproof.symbolic.term import Term

from . import balls
from .assembly import Code, Mask, Value, Vector, module
from .balls import Ball, Truth
from .elementary import SCALE
from .lowering import lower
from .machine import Library, Target
from .schedule import constant_of, pending

# The bits of a kernel's status.
UNSETTLED, DOMAIN_IN_DOUBT = 1, 2

_ARITHMETIC = ("add", "sub", "mul", "neg")
_BLOCK = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_char_p, ctypes.c_int64)
_POINT = ctypes.PYFUNCTYPE(ctypes.c_int64, ctypes.c_char_p, ctypes.c_void_p)


def address(array: NDArray[Any]) -> int:
    return int(array.__array_interface__["data"][0])


class FusedKernel:
    """Writes each output that it can vouch for, and NaN for the others."""

    def __init__(
        self,
        terms: Sequence[Term],
        variables: Sequence[Term],
        conditions: Sequence[Term],
        rtol: float,
        target: Target,
    ) -> None:
        lowered = lower([*terms, *conditions])
        loop = _loop(target, lowered[: len(terms)], variables, lowered[len(terms) :], rtol)
        self._library = Library(module(loop, _point(target, len(variables), len(terms))), target)
        self._block = _BLOCK(self._library.address("block"))
        self._table = struct.Struct(f"{2 * len(variables) + len(terms) + 1}q")
        self.lanes, self.outputs = target.lanes, len(terms)
        # at_point(the inputs packed as doubles, an array for the outputs) gives the status.
        self.at_point = _POINT(self._library.address("point"))

    def run(
        self, columns: Sequence[Doubles], outputs: Sequence[Doubles]
    ) -> tuple[int, NDArray[np.bool_]]:
        """The status, and the points with an unsettled output or a NaN input."""
        size = len(outputs[0])
        if size < self.lanes:
            padded = np.empty((len(columns) + len(outputs), self.lanes))
            for row, column in zip(padded, columns, strict=False):
                row[:size], row[size:] = column, column[0]
            status, flags = self.run(list(padded[: len(columns)]), list(padded[len(columns) :]))
            for output, row in zip(outputs, padded[len(columns) :], strict=True):
                output[:] = row[:size]
            return status, flags[:size]
        flags = np.empty(size, np.bool_)
        # A scalar fills one vector, and a mask of zero keeps its index from moving.
        inputs = [column if len(column) > 1 else column.repeat(self.lanes) for column in columns]
        masks = [-(len(column) > 1) for column in columns]
        table = self._table.pack(*map(address, (*inputs, *outputs, flags)), *masks)
        return self._block(table, size), flags


def _loop(
    target: Target,
    terms: Sequence[Term],
    variables: Sequence[Term],
    conditions: Sequence[Term],
    rtol: float,
) -> Code:
    code = Code(target, "i64 @block(ptr %table, i64 %size) noinline")
    count = len(variables) + len(terms) + 1
    *pointers, flags = [code.read("ptr", "%table", position) for position in range(count)]
    masks = [code.read("i64", "%table", count + position) for position in range(len(variables))]
    last = code.pure(f"sub i64 %size, {code.lanes}")
    sharp = _near_thresholds([*terms, *conditions])

    def step(start: str) -> Value:
        # The last step overlaps the one before, rather than run past the end.
        past = code.pure(f"icmp sgt i64 {start}, {last}")
        index = code.pure(f"select i1 {past}, i64 {last}, i64 {start}")
        inputs = [
            code.load(pointer, code.pure(f"and i64 {index}, {mask}"))
            for pointer, mask in zip(pointers, masks, strict=False)
        ]
        body = _Body(code, dict(zip(variables, map(Ball, inputs), strict=True)), sharp)
        truths = [body.result(condition) for condition in conditions]
        inside = _every(code, [truth.holds & truth.sure for truth in truths])
        pairs = zip(inputs[::2], [*inputs[1::2], *inputs[-1:]], strict=False)
        settled = _every(code, [~first.either_nan(second) for first, second in pairs])
        for term, pointer in zip(terms, pointers[len(variables) :], strict=True):
            ball = body.result(term)
            good = _is_within(ball, rtol)
            code.store(good.where(ball.value + 0.0, math.nan), pointer, index)
            settled &= good
        as_bytes = f"<{code.lanes} x i8>"
        code.store(f"{as_bytes} {code.pure(f'zext {~settled} to {as_bytes}')}", flags, index, "i8")
        doubt = code.flag((~inside).any(), DOMAIN_IN_DOUBT)
        return code.integer(code.pure(f"or i64 {code.flag((~settled).any(), UNSETTLED)}, {doubt}"))

    code.lines.append(f"ret i64 {code.each_step('%size', step)}")
    return code


def _point(target: Target, inputs: int, outputs: int) -> Code:
    """Run the loop once, with one point in every lane."""
    code = Code(target, "i64 @point(ptr %inputs, ptr %outputs)")
    count = inputs + outputs + 1
    table = code.emit(f"alloca i64, i64 {count + inputs}")
    vectors = code.emit(f"alloca double, i64 {count * code.lanes}")
    for position in range(count):
        code.store(f"ptr {code.element(vectors, position * code.lanes)}", table, position)
    for position in range(inputs):
        value = code.splat(code.read("double", "%inputs", position))
        code.store(value, vectors, position * code.lanes)
        code.store("i64 0", table, count + position)
    status = code.emit(f"call i64 @block(ptr {table}, i64 {code.lanes})")
    for position in range(outputs):
        result = code.read("double", vectors, (inputs + position) * code.lanes)
        code.store(f"double {result}", "%outputs", position)
    code.lines.append(f"ret i64 {status}")
    return code


def _every(code: Code, masks: list[Mask]) -> Mask:
    return reduce(Mask.__and__, masks, code.truth(True))


def _is_within(ball: Ball, rtol: float) -> Mask:
    if not ball.error:
        return ball.value.code.truth(True)
    # Relative to the true value, and with room for the rounding of the bound itself.
    allowed = 0.99 * rtol / (1 + rtol) * SCALE
    negligible = ball.value.equals(0.0) & (ball.error < allowed * 2.0**-1022)
    return (ball.error < ball.size * allowed) | negligible


def _near_thresholds(terms: Sequence[Term]) -> set[Term]:
    """Plain arithmetic that is compared or must be whole, where a tie is no rarity."""
    plain: set[Term] = set()
    sharp: set[Term] = set()
    for node in (node for term in terms for node in term.walk()):
        if node.op in ("var", "const") or (node.op in _ARITHMETIC and plain >= set(node.args)):
            plain.add(node)
        elif node.op in ("lt", "le", "eq", "integer", "floor", "sum"):
            operands = node.args[2:] if node.op == "sum" else node.args
            sharp.update(part for arg in operands if arg in plain for part in arg.walk())
    return sharp


class _Body:
    """The balls and truths of lowered terms, written into the loop as they are asked for."""

    def __init__(self, code: Code, inputs: dict[Term, Any], sharp: set[Term]) -> None:
        self.code, self.done, self.sharp = code, inputs, sharp

    def result(self, term: Term) -> Any:
        for node in pending(term, self.done):
            self.done[node] = self._node(node)
        return self.done[term]

    def _node(self, node: Term) -> Ball | Truth:
        code = self.code
        match node.op:
            case "const":
                return balls.constant(code, constant_of(node.data))
            case "inf":
                return Ball(code.lift(math.inf))
            case "true" | "false":
                return Truth(code.truth(node.op == "true"), code.truth(True))
            case "undefined" | "unknown":
                return balls.unknown(code)
            case "sum":
                return self._sum(*node.args)
        rule = (node in self.sharp and balls.SHARP_RULES.get(node.op)) or balls.RULES[node.op]
        return rule(*(self.done[arg] for arg in node.args))

    def _sum(self, body: Term, index: Term, lower: Term, upper: Term) -> Ball:
        """All lanes step together, and each stops adding at its own last term."""
        code, first, last = self.code, self.done[lower], self.done[upper]
        valid = last.value - first.value < MAX_TERMS
        for limit in (first, last):
            valid &= balls.is_whole(limit).holds & limit.bound.equals(0.0) & (limit.size < 2.0**52)
        end = valid.where(last.value, math.nan)

        def step(names: list[str]) -> tuple[list[Vector], str]:
            k, total, error = (Vector(code, code.doubles, name) for name in names)
            self.done[index] = Ball(k)
            so_far = Ball(total, error)
            following = balls.either(k <= end, balls.add(so_far, self.result(body)), so_far)
            return [k + 1.0, following.value, following.bound], (k < end).any()

        starts = [first.value, code.lift(0.0), valid.where(0.0, math.inf)]
        _, total, error = (Vector(code, code.doubles, name) for name in code.loop(starts, step))
        return Ball(total, error)
