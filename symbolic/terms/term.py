"""The tree that holds a formula exactly as it was written.

SymPy rewrites as it builds (x/x becomes 1, terms are sorted), which would change both what a
claim says and how it prints. So every formula, from SymPy or from text, becomes a `Term`, and the
prover, the typesetter and the compiler all read that one tree.

    op                          args                                data
    num                                                             Fraction
    var                                                             Variable
    pi inf true false
    add mul max min             one or more
    neg div pow
    a function's name           those of its record in the catalogue
    ind                         condition
    piecewise                   condition, value, condition, ...    (no value if none holds)
    lt le gt ge eq ne           left, right
    and or not                  conditions                          "chain" for a < b <= c
    integer                     value
    sum product integral        body, variable, lower, upper
    root                        body, variable, lower, upper        (where body is zero)
    diff                        body, variable, at
    limit                       body, variable, at, within
    every                       condition, variable                 (at all whole values)
    recur                       step, index, previous, start, count
    maximiser                   body, variable, lower, upper, at, within    (a condition)
    named                       a value for each of its arguments   Definition
    call                        argument                            Function
    random                      law, or none for its source alone   Variable
    index                       family, one or more indexes
    a law                       the law's parameters
    E                           body, observed, value, observed...  the bound Variables
    Var                         as E
    VaR TVaR                    body, level                         the bound Variables

A term's value depends on its arguments alone. Building a binder closes it: the variable given is
replaced in its scope by a bound one, which no free variable equals and which has no domain.
`within` is the condition that a limit's or maximiser's variable meets; if it is left out, it is
the declared domain. `binding.py` opens binders.

Random variables with one `Variable` share one source of randomness. Those of different sources (or
indexes) are independent given their laws' parameters.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import Any, ClassVar, TypeAlias
from weakref import WeakValueDictionary

from actuproof.symbolic.errors import ActuproofError

RELATIONS = {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=", "ne": "!="}
CONDITIONS = frozenset(
    {*RELATIONS, "and", "or", "not", "integer", "true", "false", "maximiser", "every"}
)
MOMENTS = ("E", "Var")
OVER_LAWS = (*MOMENTS, "VaR", "TVaR")  # they bind sources of randomness
# How many variables each binder binds. They follow the body.
BINDERS = {
    **dict.fromkeys(("sum", "product", "integral", "root", "diff", "limit"), 1),
    "maximiser": 1,
    "every": 1,
    "recur": 2,
}
COUNTED = ("sum", "product")  # they run over the whole numbers from one end to the other
# Where a binder has `within`, which is in scope as the body is.
WITHIN = {"limit": 3, "maximiser": 5}

Operand: TypeAlias = "Term | int | Fraction"


class Term:
    """An immutable node. Equal terms are shared, and the operators never simplify."""

    __slots__ = ("__weakref__", "_free", "_hash", "_ops", "args", "data", "depth", "height", "op")
    _shared: ClassVar[WeakValueDictionary[tuple[Any, ...], Term]] = WeakValueDictionary()
    op: str
    args: tuple[Term, ...]
    data: Any
    depth: int
    height: int  # how many binders deep it is
    _hash: int
    _free: tuple[Term, ...] | None
    _ops: frozenset[str] | None

    def __new__(cls, op: str, args: tuple[Term, ...] = (), data: Any = "") -> Term:
        key = (op, args, data)
        term, is_binder = cls._shared.get(key), op in BINDERS or op in OVER_LAWS
        if term is None and is_binder:
            key = (op, *_closed(op, args, data))
            term = cls._shared.get(key)
        if term is None:
            term = super().__new__(cls)
            term.op, term.args, term.data = key
            term.depth = 1 + max((arg.depth for arg in term.args), default=0)
            term.height = is_binder + max((arg.height for arg in term.args), default=0)
            term._hash, term._free, term._ops = hash(key), None, None
            cls._shared[key] = term
        return term

    def __reduce__(self) -> tuple[Any, ...]:
        return Term, (self.op, self.args, self.data)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        # Two threads can each create the same term, so identity alone is not enough.
        return self is other or (
            isinstance(other, type(self))  # at exit, the name Term may be gone
            and self._hash == other._hash
            and (self.op, self.args, self.data) == (other.op, other.args, other.data)
        )

    @property
    def name(self) -> str:
        """The name of a variable, random variable, function or named quantity."""
        return str(self.data.name)

    @property
    def free(self) -> tuple[Term, ...]:
        """The variables and random variables that no binder binds, in order of appearance."""
        if self._free is None:
            self._free = tuple(dict.fromkeys(self._find_free()))
        return self._free

    def _find_free(self) -> Iterator[Term]:
        if self.op in ("var", "random"):
            yield self
        bound = self.bound
        for position, arg in enumerate(self.args):
            if not bound or not self.in_scope(position):
                yield from arg.free
                continue
            for leaf in arg.free:
                if leaf.data not in bound:
                    # Of a random variable whose law moves with a bound one, the source is free.
                    moves = leaf.args and any(part.data in bound for part in leaf.free)
                    yield Term("random", (), leaf.data) if moves else leaf

    @property
    def bound(self) -> tuple[Variable, ...]:
        """The variables or sources of randomness that this node binds."""
        if self.op in OVER_LAWS:
            return tuple(self.data)
        return tuple(arg.data for arg in self.args[1 : 1 + BINDERS.get(self.op, 0)])

    def in_scope(self, position: int) -> bool:
        """Whether what this node binds may stand in its argument at `position`."""
        return _in_scope(self.op, position)

    def binds(self, leaf: Term, position: int) -> bool:
        """Whether this node binds the variable `leaf` within its argument at `position`."""
        return self.in_scope(position) and leaf.data in self.bound

    def with_args(self, *args: Term) -> Term:
        return Term(self.op, args, self.data)

    def walk(self) -> Iterator[Term]:
        """Each distinct node once, children first. Named quantities stay folded."""
        seen: set[Term] = set()
        stack = [(self, False)]
        while stack:
            node, expanded = stack.pop()
            if expanded:
                yield node
            elif node not in seen:
                seen.add(node)
                stack.append((node, True))
                stack.extend((arg, False) for arg in reversed(node.args))

    def uses(self, *ops: str) -> bool:
        if self._ops is None:
            self._ops = frozenset([node.op for node in self.walk()])
        return not self._ops.isdisjoint(ops)

    def __add__(self, other: Operand) -> Term:
        return Term("add", (*(self.args if self.op == "add" else (self,)), lift(other)))

    def __radd__(self, other: Operand) -> Term:
        return lift(other) + self

    def __sub__(self, other: Operand) -> Term:
        return self + -lift(other)

    def __rsub__(self, other: Operand) -> Term:
        return lift(other) - self

    def __mul__(self, other: Operand) -> Term:
        return Term("mul", (*(self.args if self.op == "mul" else (self,)), lift(other)))

    def __rmul__(self, other: Operand) -> Term:
        return lift(other) * self

    def __truediv__(self, other: Operand) -> Term:
        return Term("div", (self, lift(other)))

    def __rtruediv__(self, other: Operand) -> Term:
        return lift(other) / self

    def __pow__(self, other: Operand) -> Term:
        return Term("pow", (self, lift(other)))

    def __rpow__(self, other: Operand) -> Term:
        return lift(other) ** self

    def __neg__(self) -> Term:
        return Term("neg", (self,))


@dataclass(frozen=True)
class Variable:
    """A real variable, with its notation and domain where it was declared with them."""

    name: str
    latex: str = ""
    description: str = ""
    bounds: tuple[tuple[str, Term], ...] = ()  # such as ("ge", 0), ("le", L1)
    integer: bool = False
    example: Term | None = None
    auxiliary: bool = False  # serves claims or sums; not a parameter of its model
    position: int = 0  # in the order of declaration
    law: Term | None = None  # of a random variable, as declared
    indices: int = 0  # how many indexes pick one value from this family
    level: int = 0  # of a bound variable: the height of its binder
    origin: Variable | None = None  # what a bound variable stands for; a hint, never a fact
    signature: str = ""  # what tells a SymPy symbol from others of its name

    def __hash__(self) -> int:
        return hash((self.name, self.level, self.bounds))

    @property
    def declared(self) -> Variable:
        return self.origin or self


@dataclass(frozen=True)
class Function:
    """An unspecified smooth function on the reals, or its derivative of order `order`."""

    name: str
    latex: str = ""
    description: str = ""
    signs: tuple[tuple[int, str], ...] = ()  # such as (1, "gt"): the first derivative is > 0
    order: int = 0
    is_rough: bool = False  # not even continuous: it stands for independent draws, by their index


@dataclass(frozen=True)
class Definition:
    """A named quantity. In `latex`, <T> stands for the value of the argument T."""

    name: str
    latex: str
    description: str
    arguments: tuple[Term, ...]  # the free variables of the forms below
    body: Term
    closed_form: Term | None = None
    stable_forms: tuple[Term, ...] = ()
    source: str = ""
    lemmas: tuple[Any, ...] = ()  # for the proofs that the other forms equal the body

    @property
    def provisos(self) -> tuple[Term, ...]:
        """The condition, if there is one, without which each form says that it has no value."""
        forms = filter(None, (self.body, self.closed_form, *self.stable_forms))
        first = self.body.args[:1]
        return first if all(f.op == "piecewise" and f.args[:-1] == first for f in forms) else ()


def _in_scope(op: str, position: int) -> bool:
    if op in OVER_LAWS:
        return position == 0 or (op in MOMENTS and position % 2 == 1)
    return op in BINDERS and (position <= BINDERS[op] or position == WITHIN.get(op))


def _closed(op: str, args: tuple[Term, ...], data: Any) -> tuple[tuple[Term, ...], Any]:
    """A binder's arguments and data, with bound variables for those that it was given."""
    variables = args[1 : 1 + BINDERS.get(op, 0)]
    for variable in variables:
        if variable.op not in ("var", "random") or variable.data.indices:
            raise ActuproofError(f"{variable} is no variable, so {op} cannot run over it.")
    if len(args) == WITHIN.get(op):
        args = (*args, all_of(*domain(args[1])))
    scope = [arg for position, arg in enumerate(args) if _in_scope(op, position)]
    level, leaves = 1 + max(arg.height for arg in scope), [v for arg in scope for v in arg.free]
    if op in OVER_LAWS:
        sources = dict.fromkeys(leaf.data for leaf in leaves if leaf.data in data)
        variables = tuple(Term("random", (), source) for source in sources)
    given = [variable.data for variable in variables]
    taken, renaming = {leaf.name for leaf in leaves if leaf.data not in given}, {}
    for variable in variables:
        origin = variable.data.declared
        taken.add(name := unused_name(origin.name.rstrip("'"), taken))
        own = replace(origin, name=name, bounds=(), integer=False, level=level, origin=origin)
        renaming[variable] = Term("random" if op in OVER_LAWS else "var", (), own)
    args = tuple(substitute(a, renaming) if _in_scope(op, i) else a for i, a in enumerate(args))
    return args, tuple(leaf.data for leaf in renaming.values()) if op in OVER_LAWS else data


def unused_name(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "'"
    return name


def substitute(term: Term, values: Mapping[Term, Term]) -> Term:
    """Replace free variables, random variables and entries of families by `values`, all at once.

    A source alone, with another as its value, is replaced under every law.
    """
    values = {key: value for key, value in values.items() if key != value}
    heads = {key.args[0] if key.op == "index" else key for key in values}
    sources = {key.data: v.data for key, v in values.items() if key.op == "random" and not key.args}
    done: dict[Term, Term] = {}

    def is_reached(leaf: Term) -> bool:
        return leaf in heads or (leaf.op == "random" and leaf.data in sources)

    def visit(node: Term) -> Term:
        if node in values:
            return values[node]
        if node not in done:
            if not any(map(is_reached, node.free)):
                done[node] = node
            elif node.op in BINDERS or node.op in OVER_LAWS:
                done[node] = _substitute_in_binder(node, values, visit)
            else:
                data = sources.get(node.data, node.data) if node.op == "random" else node.data
                done[node] = Term(node.op, tuple(map(visit, node.args)), data)
        return done[node]

    return visit(term) if values else term


def _substitute_in_binder(
    binder: Term, values: Mapping[Term, Term], visit: Callable[[Term], Term]
) -> Term:
    """A rule that works inside another binder can hold a variable equal to this one's own."""
    bound = binder.bound
    leaves = [leaf for pair in values.items() for part in pair for leaf in part.free]
    if not any(leaf.data.level and leaf.data in bound for leaf in leaves):
        return binder.with_args(*map(visit, binder.args))
    kind = "random" if binder.op in OVER_LAWS else "var"
    taken = {leaf.name for leaf in (*leaves, *binder.free)} | {own.name for own in bound}
    apart = {}
    for own in bound:
        taken.add(name := unused_name(own.name, taken))
        apart[Term(kind, (), own)] = Term(kind, (), replace(own, name=name))
    args = tuple(
        substitute(substitute(arg, apart) if binder.in_scope(position) else arg, values)
        for position, arg in enumerate(binder.args)
    )
    sources = tuple(leaf.data for leaf in apart.values())
    return Term(binder.op, args, sources if binder.op in OVER_LAWS else binder.data)


@lru_cache(maxsize=1_024)
def num(value: int | Fraction) -> Term:
    return Term("num", (), Fraction(value))


def lift(value: Operand) -> Term:
    return value if isinstance(value, Term) else num(value)


def var(name: str) -> Term:
    return Term("var", (), Variable(name))


def apply(op: str, *args: Operand) -> Term:
    return Term(op, tuple(lift(arg) for arg in args))


def moment(op: str, body: Term, *given: Term) -> Term:
    """One of OVER_LAWS, over all its variables. `given` is observed, value, ... or a level."""
    inside = (body, *given[::2]) if op in MOMENTS else (body,)
    sources = (leaf.data for part in inside for leaf in part.free if leaf.op == "random")
    return Term(op, (body, *given), tuple(sources))


def all_of(*conditions: Term) -> Term:
    return (
        conditions[0] if len(conditions) == 1 else Term("and", conditions) if conditions else TRUE
    )


def any_of(*conditions: Term) -> Term:
    return (
        conditions[0] if len(conditions) == 1 else Term("or", conditions) if conditions else FALSE
    )


def domain(variable: Term) -> list[Term]:
    """The conditions that a variable's declaration puts on it."""
    if variable.op == "random":
        return []
    count = variable.data.indices
    value = apply("index", variable, *STARS[:count]) if count else variable
    conditions = [apply(op, value, bound) for op, bound in variable.data.bounds]
    conditions += [apply("integer", value)] if variable.data.integer else []
    return list(map(for_every_entry, conditions)) if count else conditions


def for_every_entry(condition: Term) -> Term:
    """A condition on entries such as q[*], as one that holds at all whole indexes."""
    for star in reversed(STARS):
        condition = apply("every", condition, star) if star in condition.free else condition
    return condition


def with_bounding_variables(leaves: tuple[Term, ...]) -> list[Term]:
    """`leaves` and the variables that their bounds mention, in the order of declaration."""
    found = list(dict.fromkeys(leaves))
    for leaf in found:
        mentioned = (other for _, bound in leaf.data.bounds for other in bound.free)
        found.extend(other for other in dict.fromkeys(mentioned) if other not in found)
    return sorted(found, key=lambda leaf: leaf.data.position)


STARS = tuple(Term("var", (), Variable("*" * count, "{*}")) for count in (1, 2))
ZERO, ONE = num(0), num(1)
PI, INF, TRUE, FALSE = Term("pi"), Term("inf"), Term("true"), Term("false")
