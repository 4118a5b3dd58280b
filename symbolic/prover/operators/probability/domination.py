"""Show that a mean exists by bounding its formula with powers of the variables."""

from fractions import Fraction
from math import ceil

from actuproof.symbolic.catalogue.functions import FUNCTIONS
from actuproof.symbolic.terms.build import constant
from actuproof.symbolic.terms.term import MOMENTS, Term, apply

from ...deciding.context import Context
from ...logic.conditions import both, defined
from ...logic.work import GiveUp
from ..scope import Resolve
from .paths import is_a_law, on_every_path
from .variates import bound_randoms

# The magnitude of each is at most 1 plus the sum of its arguments' magnitudes.
_NO_FASTER = ("add", "neg", "abs", "max", "min", "floor", "ceiling")


def with_values(node: Term, context: Context, resolve: Resolve) -> tuple[Term, Context]:
    """A mean's formula on its paths, if it has a value and its laws are valid on all of them.

    A variable may cancel, or matter only through a bound, but its law must still be one.
    """
    valid = both(*(is_a_law(random.args[0]) for random in bound_randoms(node)))
    whole, paths = on_every_path(apply("piecewise", valid, node.args[0]), node.data, context)
    if not paths.implies(defined(whole := resolve(whole, paths))):
        raise GiveUp
    return whole.args[1], paths


def has_one_sign(
    node: Term, context: Context, resolve: Resolve, *, everywhere: bool = False
) -> bool:
    """Whether a mean's formula keeps one sign. With `everywhere`, it always has a value too."""
    body, paths = on_every_path(node.args[0], node.data, context)
    body = resolve(body, paths)
    if everywhere and not paths.implies(defined(body)):
        return False
    return any(paths.implies(apply(op, body, 0)) for op in ("ge", "le"))


def is_dominated(node: Term, context: Context, resolve: Resolve) -> bool:
    """For a mean without observations: a product of powers is at most a sum of the highest."""
    randoms = bound_randoms(node)
    if any(random.data.indices for random in randoms):
        return False
    body, paths = with_values(node, context, resolve)
    order = ceil(_degree(body, set(body.free) - set(node.free), paths))
    sizes = (resolve(node.with_args(apply("abs", random) ** order), context) for random in randoms)
    return not order or all(
        not size.uses(*MOMENTS) and context.implies(defined(size)) for size in sizes
    )


def _degree(term: Term, moving: set[Term], paths: Context) -> Fraction:
    """A power of 1 + the variables' magnitudes, some multiple of which bounds the term."""
    op, args = term.op, term.args

    def of(part: Term) -> Fraction:
        return _degree(part, moving, paths)

    if (
        moving.isdisjoint(term.free)
        or op == "ind"
        or (op in FUNCTIONS and FUNCTIONS[op].is_bounded)
    ):
        return Fraction(0)
    if op == "var":
        return Fraction(1)
    if op == "min" and paths.shows(*(apply("ge", arg, 0) for arg in args)):
        return min(map(of, args))
    if op in _NO_FASTER or op == "piecewise":
        return max(map(of, args[1::2] if op == "piecewise" else args), default=Fraction(0))
    if op == "mul":
        return sum(map(of, args), Fraction(0))
    if op == "div" and (moving.isdisjoint(args[1].free) or paths.shows(apply("ge", args[1], 1))):
        return of(args[0])
    if op == "sqrt" or (op == "log" and paths.shows(apply("ge", args[0], 1))):
        return of(args[0]) / 2
    if op == "pow" and (power := constant(args[1])) is not None and power >= 0:
        return of(args[0]) * power
    if paths.shows(apply("le", apply("abs", term), 1)):
        return Fraction(0)
    raise GiveUp
