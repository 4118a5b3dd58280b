"""Write random variables as functions of independent standard sources, or as plain variables."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from enum import Enum

from actuproof.symbolic.catalogue.laws import LAWS, Distribution
from actuproof.symbolic.terms.binding import split_index
from actuproof.symbolic.terms.substitution import instantiate, names_in, substitute, unfold
from actuproof.symbolic.terms.term import (
    BINDERS,
    OVER_LAWS,
    Function,
    Term,
    Variable,
    apply,
    num,
    var,
)

from ...deciding.context import Context
from ...logic.conditions import conjuncts, defined
from ...logic.work import GiveUp

Sources = Collection[Variable]


def replace_randoms(term: Term, sources: Sources, change: Callable[[Term], Term]) -> Term:
    """Apply `change` to each free use of these sources, to those in their laws first."""
    done: dict[Term, Term] = {}

    def visit(node: Term) -> Term:
        if not any(leaf.op == "random" and leaf.data in sources for leaf in node.free):
            return node
        if node not in done:
            done[node] = build(node)
        return done[node]

    def build(node: Term) -> Term:
        if node.op == "named" and _hides_uses(node):
            return visit(instantiate(node, node.data.body))
        if node.op in OVER_LAWS:
            inside = [source for source in sources if source not in node.bound]
            scoped = (inside if node.in_scope(i) else sources for i in range(len(node.args)))
            pairs = zip(node.args, scoped, strict=True)
            return node.with_args(*(replace_randoms(arg, free, change) for arg, free in pairs))
        rebuilt = node.with_args(*map(visit, node.args))
        head, index = split_index(rebuilt)
        is_use = head.op == "random" and head.data in sources and len(index) == head.data.indices
        return change(rebuilt) if is_use else rebuilt

    return visit(term)


def _hides_uses(named: Term) -> bool:
    """Whether an argument is a family or a source, whose uses stand in the definition."""
    randoms = (own for own in named.data.arguments if own.op == "random")
    return any(own.data.indices or not own.args for own in randoms)


def bound_variables(term: Term) -> set[Term]:
    return {arg for node in term.walk() for arg in node.args[1 : 1 + BINDERS.get(node.op, 0)]}


def moving_randoms(term: Term) -> set[Variable]:
    """The sources whose law has a bound variable, other than a draw's own index."""
    bound = bound_variables(term)
    uses = (split_index(node) for node in term.walk() if node.op in ("random", "index"))
    return {
        head.data
        for head, index in uses
        if head.op == "random" and head.args and len(index) == head.data.indices
        if bound.intersection(head.args[0].free).difference(index)
    }


def exposed(term: Term, sources: Sources) -> Term:
    """With every use of these sources in sight."""
    return replace_randoms(term, sources, lambda use: use)


class Kind(Enum):
    """The sources that have rules of their own, by the law that each stands for."""

    NORMAL = "Normal"  # standard
    BERNOULLI = "Bernoulli"
    CHI_SQUARE = "ChiSquared"
    ANY = "AnyLaw"  # of mean 0 and variance 1


def kind_of(law: Distribution) -> Kind | None:
    if law.has("from_normal"):
        return Kind.NORMAL
    return next((kind for kind in Kind if kind.value == law.record.name), None)


@dataclass(frozen=True)
class Source:
    law: Kind
    variable: Term
    parameter: Term | None = None


class Standardiser:
    def __init__(self, context: Context, moment: Term) -> None:
        in_sight = exposed(Term("add", moment.args), moment.data)
        self._context = context
        self.taken = names_in(in_sight, *context.assumptions)
        self._moving = moving_randoms(in_sight)
        self._has_branches = unfold(in_sight).uses("piecewise", "and", "or")
        self._unknown = {
            leaf: self._unused(leaf.name) for leaf in sorted(bound_variables(in_sight), key=str)
        }
        self.sources: list[Source] = []  # each after those that its law depends on
        self.sequences: dict[Function, Kind] = {}  # draws, as functions of their index
        self.shaped_by_draws: set[Function] = set()  # not normal, with other draws in their law
        self.conditions: list[Term] = []
        self._by_source: dict[Variable, tuple[object, Term]] = {}

    def _unused(self, name: str) -> Term:
        while name in self.taken or "'" not in name:
            name += "'"
        self.taken.add(name)
        return var(name)

    def source(self, law: Kind, name: str = "Z", parameter: Term | None = None) -> Term:
        if parameter is not None:
            self._require_plain(law, parameter)
        self.sources.append(Source(law, self._unused(name), parameter))
        return self.sources[-1].variable

    def _require_plain(self, law: Kind, parameter: Term) -> None:
        """Draws and chi-squares are integrated out first, so no parameter may hold one.

        A chi-square is sure to have moments only if its degrees take finitely many values.
        """
        held = {source.law for source in self.sources if source.variable in parameter.free}
        if Kind.CHI_SQUARE in held or (law == Kind.CHI_SQUARE and held - {Kind.BERNOULLI}):
            raise GiveUp
        self._require_no_draws(parameter)

    def _has_draws(self, term: Term) -> bool:
        return any(node.op == "call" and node.data in self.sequences for node in term.walk())

    def _require_no_draws(self, term: Term) -> None:
        if self._has_draws(term):
            raise GiveUp

    def _needs(self, law: Distribution) -> list[Term]:
        """Even a use in a branch that is not taken needs a law, on every path."""
        values = conjuncts(*(defined(arg) for arg in law.law.args if arg.op not in LAWS))
        return law.valid + [need for need in values if not self._is_asked_in_range(need)]

    def _is_asked_in_range(self, need: Term) -> bool:
        """A formula without branches asks this itself, at each value of a bound variable."""
        is_random = self._has_draws(need) or any(s.variable in need.free for s in self.sources)
        return not (self._has_branches or is_random or self._unknown.keys().isdisjoint(need.free))

    def __call__(self, use: Term) -> Term:
        random, index = split_index(use)
        law = Distribution(random.args[0])
        # The assumptions say nothing of a bound variable, even if a free one has its name.
        self.conditions += [substitute(part, self._unknown) for part in self._needs(law)]
        if index and any(leaf in index[0].free for s in self.sources for leaf in [s.variable]):
            raise GiveUp
        kind = kind_of(law)
        if kind != Kind.NORMAL and random.data in self._moving:
            raise GiveUp
        if kind not in (Kind.NORMAL, Kind.ANY):
            if not index and kind:
                return self._shared(random, (law.law, False), kind, law.law.args[0])
            if not index or not self._has_variance(law):
                raise GiveUp
            law, kind = (
                Distribution(apply("AnyLaw", law.mean, apply("sqrt", law.variance))),
                Kind.ANY,
            )
        if kind == Kind.ANY and not index:
            self._require_no_draws(law.law)  # its shape may change with them, yet they go first
        # Only for normal laws does one source serve whatever the parameters are.
        identity = kind if kind == Kind.NORMAL else law.law
        noise = self._shared(random, (identity, bool(index)), kind, None)
        if index:
            noise = Term("call", (index[0],), noise.data)
            if kind == Kind.ANY and self._has_draws(law.law):
                self.shaped_by_draws.add(noise.data)
        if kind == Kind.NORMAL:
            return law.from_normal(noise)
        mean, sd = law.law.args
        return mean + sd * noise

    def _has_variance(self, law: Distribution) -> bool:
        if not law.has("has_moment"):
            return False
        needs = (substitute(part, self._unknown) for part in law.has_moment(num(2)))
        valid = self._context.assuming(*self.supports(), *self.conditions)
        return valid.shows(*needs)

    def _shared(self, random: Term, identity: object, kind: Kind, parameter: Term | None) -> Term:
        if random.data not in self._by_source:
            noise = self.source(kind, random.name, parameter)
            if random.data.indices:
                sequence = Function(self.sources.pop().variable.name, is_rough=True)
                noise = Term("call", (noise,), sequence)
                self.sequences[noise.data] = kind
            self._by_source[random.data] = identity, noise
        known, noise = self._by_source[random.data]
        if known != identity:
            raise GiveUp
        return noise

    def supports(self) -> list[Term]:
        return [
            condition
            for source in self.sources
            for condition in {
                Kind.CHI_SQUARE: [apply("gt", source.variable, 0)],
                Kind.BERNOULLI: [apply("eq", source.variable * (1 - source.variable), 0)],
            }.get(source.law, [])
        ]


def without_names(term: Term) -> Term:
    """Named quantities replaced by their definitions, outside expectations and within."""
    return unfold(term)
