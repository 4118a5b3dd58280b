"""A statement about every path is one about plain variables that range over the laws' supports."""

from collections.abc import Collection

from actuproof.symbolic.catalogue.laws import LAWS, Distribution
from actuproof.symbolic.terms.binding import split_index
from actuproof.symbolic.terms.substitution import names_in
from actuproof.symbolic.terms.term import (
    INF,
    ONE,
    ZERO,
    Function,
    Term,
    Variable,
    all_of,
    apply,
    var,
)

from ...deciding.context import Context
from ...logic.conditions import both, defined, implication, truth
from ...logic.work import GiveUp
from .randomness import Sources, exposed, moving_randoms, replace_randoms

_NEVER_EMPTY = ((ZERO, ONE), (ZERO, INF), (-INF, INF))


def is_a_law(law: Term) -> Term:
    """True where its parameters have values and are valid, and false everywhere else."""
    values = (is_a_law(arg) if arg.op in LAWS else defined(arg) for arg in law.args)
    return both(*values, truth(both(*Distribution(law).valid)))


class Paths:
    """Gives each random variable a plain one, and each sequence of draws a function."""

    def __init__(self, taken: Collection[str] = ()) -> None:
        self.taken = set(taken)
        self.supports: list[Term] = []
        self.spreads: list[Term] = []
        self.implied: list[Term] = []  # by moving laws, of their parameters that stay
        self.faithful = True  # whether, given the spreads, all values make a possible path
        self._names: dict[tuple[Variable, Term | None], str] = {}

    def of(self, term: Term, sources: Sources) -> Term:
        moving = moving_randoms(term := exposed(term, sources))

        def plain(use: Term) -> Term:
            random, index = split_index(use)
            if random.data in moving:
                return self._moving(random, *index)
            value, law = self._steady(random, *index), random.args[0]
            # A draw's law may change with its index, and must be a law at each.
            return apply("piecewise", is_a_law(law), value) if _has_bound(law) else value

        return replace_randoms(term, sources, plain)

    def _name(self, random: Term, law: Term | None) -> str:
        if (random.data, law) not in self._names:
            name = random.name
            while name in self.taken:
                name, self.faithful = name + "'", False
            self.taken.add(name)
            self._names[random.data, law] = name
        return self._names[random.data, law]

    def _steady(self, random: Term, *index: Term) -> Term:
        law = Distribution(random.args[0])
        name = self._name(random, law.law)
        self.spreads += [*law.valid, *law.spread]
        self.faithful &= not law.record.takes_a_law
        if not index:
            inside = law.contains(var(name))
            # An invalid law's support may be empty, and from that anything would follow.
            guarded = implication(truth(both(*law.valid)), both(*inside))
            self.supports += inside if law.support in _NEVER_EMPTY else [guarded]
            return var(name)
        # A function with a sign stands for the draws, though not all its values may be possible.
        lower, upper = law.support
        anywhere = law.kind != "discrete" and lower in (ZERO, -INF) and upper == INF
        self.faithful &= anywhere and set(all_of(*law.spread).free).isdisjoint(index[0].free)
        if law.kind == "discrete" and upper == ONE:
            return apply("ind", apply("gt", _draw(name, index[0]), 0))
        signs = ((0, "gt" if law.kind == "continuous" else "ge"),) if lower == ZERO else ()
        return _draw(name, index[0], signs)

    def _moving(self, random: Term, *index: Term) -> Term:
        """As its law moves with a bound variable, only its source stays the same."""
        law = Distribution(random.args[0])
        if not law.has("from_normal"):
            raise GiveUp
        self.taken.add(random.name)
        name = self._name(random, None)
        noise = _draw(name, index[0]) if index else var(name)
        doubts = [part for part in law.valid if _has_bound(part)]
        self.implied += [part for part in law.valid if part not in doubts]
        value = law.from_normal(noise)
        return apply("piecewise", all_of(*doubts), value) if doubts else value


def _has_bound(term: Term) -> bool:
    return any(leaf.data.level for leaf in term.free)


def _draw(name: str, index: Term, signs: tuple[tuple[int, str], ...] = ()) -> Term:
    return Term("call", (index,), Function(name, signs=signs, is_rough=True))


def on_every_path(body: Term, sources: Sources, context: Context) -> tuple[Term, Context]:
    paths = Paths(names_in(exposed(body, sources), *context.assumptions))
    body = paths.of(body, sources)
    return body, context.assuming(*paths.supports)
