"""The probability laws. As a term, a law is its name applied to its parameters."""

from collections.abc import Mapping, Sequence

from actuproof.symbolic.errors import ActuproofError, unknown_name
from actuproof.symbolic.terms.term import (
    CONDITIONS,
    INF,
    ONE,
    ZERO,
    Term,
    any_of,
    apply,
    domain,
    num,
)

from .continuous import CONTINUOUS
from .counts import COUNTS
from .record import Law as Law


class NotRecorded(ActuproofError):
    """A law's record has no such formula."""


class Distribution:
    """A law at its parameters. Its formulas hold where `valid` and `spread` do."""

    def __init__(self, law: Term) -> None:
        self.law, self.record = law, LAWS[law.op]
        self.kind = self.record.kind

    def has(self, formula: str) -> bool:
        return getattr(self.record, formula) is not None

    def _formula(self, name: str, *own: Term) -> Term:
        if not self.has(name):
            raise NotRecorded(f"{self.law} has no formula for its {name}. Use another law.")
        formula: Term = getattr(self.record, name)(*own, *self.law.args)
        return formula

    @property
    def meaning(self) -> str:
        parts = (Distribution(arg).meaning if arg.op in LAWS else arg for arg in self.law.args)
        return self.record.meaning.format(*parts)

    @property
    def valid(self) -> list[Term]:
        return self.record.valid(*self.law.args)

    @property
    def spread(self) -> list[Term]:
        return self.record.spread(*self.law.args)

    @property
    def support(self) -> tuple[Term, Term]:
        return self.record.support(*self.law.args)

    def contains(self, x: Term) -> list[Term]:
        """What every value of such a variable satisfies."""
        lower, upper = self.support
        if self.kind == "discrete" and (lower, upper) == (ZERO, ONE):
            return [any_of(apply("eq", x, 0), apply("eq", x, 1))]
        above, below = ("gt", "lt") if self.kind == "continuous" else ("ge", "le")
        bounds = [apply(above, x, lower)] * (lower != -INF) + [apply(below, x, upper)] * (
            upper != INF
        )
        return [*bounds, apply("integer", x)] if self.is_whole else bounds

    @property
    def is_whole(self) -> bool:
        if self.record.takes_a_law:
            return Distribution(self.law.args[-1]).is_whole
        return self.kind == "discrete"

    def density(self, x: Term) -> Term:
        """The density or the mass, for `x` in the support."""
        return self._formula("density", x)

    def cdf(self, x: Term) -> Term:
        """For `x` in the support."""
        return self._formula("cdf", x)

    def quantile(self, p: Term) -> Term:
        return self._formula("quantile", p)

    def moment(self, order: Term) -> Term:
        """Where `has_moment` holds."""
        return self._formula("moment", order)

    def has_moment(self, order: Term) -> list[Term]:
        if self.record.has_moment is None:
            raise NotRecorded(f"It is not known which moments {self.law} has. Use another law.")
        return self.record.has_moment(order, *self.law.args)

    @property
    def mean(self) -> Term:
        return self._formula("mean") if self.has("mean") else self.moment(ONE)

    @property
    def variance(self) -> Term:
        if self.has("variance"):
            return self._formula("variance")
        return self.moment(num(2)) - self.mean**2

    def copies(self, count: Term) -> Term:
        """The law of the sum of one or more independent copies."""
        return self._formula("copies", count)

    def from_normal(self, z: Term) -> Term:
        return self._formula("from_normal", z)

    def to_normal(self, x: Term) -> Term:
        return self._formula("to_normal", x)


def _compound_support(_count: Term, law: Term) -> tuple[Term, Term]:
    return ZERO if Distribution(law).support[0] == ZERO else -INF, INF


_WITHOUT_DENSITY = (
    Law(
        "AnyLaw",
        ("mean", "sd"),
        "of any law with mean {0} and standard deviation {1}",
        example=("1/2", "3/2"),
        kind="mixed",
        valid=lambda m, s: [apply("ge", s, 0)],
        spread=lambda m, s: [apply("gt", s, 0)],
        support=lambda m, s: (-INF, INF),
        mean=lambda m, s: m,
        variance=lambda m, s: s**2,
    ),
    Law(
        "Compound",
        ("count", "severity"),
        "the sum of {0} independent terms, each {1}",
        example=("3",),
        kind="mixed",
        valid=lambda n, law: [apply("integer", n), apply("ge", n, 0), *Distribution(law).valid],
        spread=lambda n, law: [apply("gt", n, 0), *Distribution(law).spread],
        support=_compound_support,
        mean=lambda n, law: n * Distribution(law).mean,
        variance=lambda n, law: n * Distribution(law).variance,
        takes_a_law=True,
    ),
)
LAWS = {law.name: law for law in (*CONTINUOUS, *COUNTS, *_WITHOUT_DENSITY)}
STANDARD_NORMAL = Distribution(apply("Normal", 0, 1))


def possible_values(leaf: Term) -> list[Term]:
    """A variable's declared domain, or the support of a random variable's law."""
    has_one_law = leaf.op == "random" and leaf.args and not leaf.data.indices
    return Distribution(leaf.args[0]).contains(leaf) if has_one_law else domain(leaf)


def usage(name: str) -> str:
    return f"{name}({', '.join(LAWS[name].parameters)})"


def law_term(name: str, ordered: Sequence[Term], named: Mapping[str, Term]) -> Term:
    """A law from parameters in order and by keyword."""
    record = LAWS[name]
    given = {key: (key, value) for key, value in zip(record.parameters, ordered, strict=False)}
    for keyword, value in named.items():
        if keyword not in (known := (*record.parameters, *record.spellings)):
            raise ActuproofError(str(unknown_name(f"parameter of {name}", keyword, known)))
        parameter = record.spellings[keyword][0] if keyword in record.spellings else keyword
        if parameter in given:
            raise ActuproofError(f"The {parameter} of {name} is given twice. Write {usage(name)}.")
        given[parameter] = keyword, value
    if len(ordered) + len(named) != len(record.parameters):
        raise ActuproofError(f"{name} has the wrong number of parameters. Write {usage(name)}.")
    values: list[Term] = []
    for keyword, value in map(given.__getitem__, record.parameters):
        is_severity = record.takes_a_law and keyword == record.parameters[-1]
        if value.op in CONDITIONS or (value.op in LAWS and not is_severity):
            raise ActuproofError(
                f"The {keyword} of {name} must be a number or a formula, not {value}. "
                "For a random one, name a variable with that law."
            )
        spelt = record.spellings.get(keyword)
        values.append(spelt[1](value, *values) if spelt else value)
    return Term(name, tuple(values))
