"""Write random variables as functions of independent standard sources, or as plain variables."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from ...substitution import instantiate, names_in, rewrite
from ...term import MOMENTS, Function, Term, apply, var
from ..context import Context
from ..work import GiveUp


def replace_randoms(term: Term, names: Collection[str], change: Callable[[Term], Term]) -> Term:
    """Apply `change` to the free random variables of these names, those in their laws first."""
    done: dict[Term, Term] = {}

    def visit(node: Term) -> Term:
        if not any(leaf.op == "random" and leaf.name in names for leaf in node.free):
            return node
        if node not in done:
            done[node] = build(node)
        return done[node]

    def build(node: Term) -> Term:
        if node.op == "named" and any(own.args[1:] for own in node.data.arguments):
            return visit(instantiate(node, node.data.body))
        if node.op in MOMENTS:
            inside = [name for name in names if name not in node.data]
            scoped = (inside if i == 0 or i % 2 else names for i in range(len(node.args)))
            pairs = zip(node.args, scoped, strict=True)
            return node.with_args(*(replace_randoms(arg, free, change) for arg, free in pairs))
        rebuilt = node.with_args(*map(visit, node.args))
        return change(rebuilt) if node.op == "random" and node.name in names else rebuilt

    return visit(term)


def law_conditions(law: Term) -> list[Term]:
    """What makes a law's parameters valid. A standard deviation of 0 is a certain value."""
    last = law.args[-1]
    if law.op == "Bernoulli":
        return [apply("ge", last, 0), apply("le", last, 1)]
    return [apply("gt" if law.op == "ChiSquared" else "ge", last, 0)]


@dataclass(frozen=True)
class Source:
    """A standard normal, a Bernoulli, a chi-square, or any variable of mean 0 and variance 1."""

    law: str
    variable: Term
    parameter: Term | None = None


class Standardiser:
    def __init__(self, context: Context, *terms: Term) -> None:
        self.taken = names_in(*terms, *context.assumptions)
        self.sources: list[Source] = []  # each after those that its law depends on
        self.sequences: dict[Function, str] = {}  # draws, as functions of their index
        self.conditions: list[Term] = []
        self._by_name: dict[str, tuple[object, Term]] = {}

    def source(self, law: str, name: str = "Z", parameter: Term | None = None) -> Term:
        while name in self.taken or "'" not in name:
            name += "'"
        self.taken.add(name)
        self.sources.append(Source(law, var(name), parameter))
        return var(name)

    def __call__(self, random: Term) -> Term:
        law, *index = random.args
        self.conditions += law_conditions(law)
        if index and any(leaf in index[0].free for s in self.sources for leaf in [s.variable]):
            raise GiveUp
        kind = "Normal" if law.op == "LogNormal" else law.op
        if kind in ("Bernoulli", "ChiSquared"):
            if not index:
                return self._shared(random, (law, False), kind, law.args[0])
            law, kind = _by_moments(law), "AnyLaw"
        # Only for normal laws does one source serve whatever the parameters are.
        noise = self._shared(random, (kind if kind == "Normal" else law, bool(index)), kind, None)
        if index:
            noise = Term("call", (index[0],), noise.data)
        value = law.args[0] + law.args[1] * noise
        return apply("exp", value) if law.op == "LogNormal" else value

    def _shared(self, random: Term, identity: object, kind: str, parameter: Term | None) -> Term:
        if random.name not in self._by_name:
            noise = self.source(kind, random.name, parameter)
            if random.args[1:]:
                noise = Term("call", (noise,), Function(self.sources.pop().variable.name))
                self.sequences[noise.data] = kind
            self._by_name[random.name] = identity, noise
        known, noise = self._by_name[random.name]
        if known != identity:
            raise GiveUp
        return noise

    def supports(self) -> list[Term]:
        return [
            condition
            for source in self.sources
            for condition in {
                "ChiSquared": [apply("gt", source.variable, 0)],
                "Bernoulli": [apply("eq", source.variable * (1 - source.variable), 0)],
            }.get(source.law, [])
        ]


def _by_moments(law: Term) -> Term:
    mean = law.args[0]
    variance = mean * (1 - mean) if law.op == "Bernoulli" else 2 * mean
    return apply("AnyLaw", mean, apply("sqrt", variance))


def without_names(term: Term) -> Term:
    """Named quantities replaced by their definitions, outside expectations and within."""
    return rewrite(
        term, lambda n: without_names(instantiate(n, n.data.body)) if n.op == "named" else n
    )
