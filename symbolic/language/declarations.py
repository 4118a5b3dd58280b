"""What a derivation holds, and the declaring of the names that its formulas are written in."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any

from actuproof.symbolic.catalogue.laws import LAWS
from actuproof.symbolic.errors import ActuproofError, unknown_name
from actuproof.symbolic.reading.from_sympy import to_term
from actuproof.symbolic.reading.tables import table_example
from actuproof.symbolic.reading.well_formed import refuse_misplaced_parts
from actuproof.symbolic.terms.substitution import substitute
from actuproof.symbolic.terms.term import (
    CONDITIONS,
    Function,
    Term,
    Variable,
    apply,
    with_bounding_variables,
)

from .figures import Figure
from .records import Claim, Published, Source
from .slips import previous_names
from .wrappers import Formula, Parameter, Quantity, Table, wrap


class Declarations:
    def __init__(
        self, name: str, title: str = "", source: Source | str = "", description: str = ""
    ) -> None:
        self.name = checked_name(name)
        self.title, self.source, self.description = title or name, source, description
        self.parameters: dict[str, Parameter] = {}
        self.variables: dict[str, Parameter] = {}
        self.tables: dict[str, Table] = {}
        self.randoms: dict[str, Formula] = {}
        self.functions: dict[str, Function] = {}
        self.quantities: dict[str, Quantity] = {}
        self.claims: dict[str, Claim] = {}
        self.published_figures: dict[str, Published] = {}
        self.figures: dict[str, Figure] = {}
        self._names: dict[str, Term] = {}

    def __repr__(self) -> str:
        return f"<Derivation {self.name}: {self.title}>"

    def __getitem__(self, name: str) -> Any:
        """The quantity, parameter, variable or claim of that name."""
        everything = {**self.claims, **self.randoms, **self.variables, **self.parameters}
        everything = {**everything, **self.tables, **self.quantities}
        if name not in everything:
            raise unknown_name(f"name in {self.name}:", name, reversed(everything))
        return everything[name]

    @property
    def names(self) -> Mapping[str, Term]:
        """What each name means in text. A function is a call without its argument."""
        return {name: Term("call", (), own) for name, own in self.functions.items()} | self._names

    def __contains__(self, name: object) -> bool:
        return name in self._names or name in self.claims

    def parameter(
        self,
        name: str,
        latex: str = "",
        description: str = "",
        *,
        above: Any = None,
        at_least: Any = None,
        below: Any = None,
        at_most: Any = None,
        integer: bool = False,
        example: Any = None,
    ) -> Parameter:
        """An input of the model. A bound may be a formula in earlier parameters."""
        bounds = {"gt": above, "ge": at_least, "lt": below, "le": at_most}
        return self._declare(self.parameters, name, latex, description, bounds, integer, example)

    def variable(
        self,
        name: str,
        latex: str = "",
        description: str = "",
        *,
        above: Any = None,
        at_least: Any = None,
        below: Any = None,
        at_most: Any = None,
        integer: bool = False,
        example: Any = None,
    ) -> Parameter:
        """A symbol that claims, sums or objectives need, but that is no input of the model."""
        bounds = {"gt": above, "ge": at_least, "lt": below, "le": at_most}
        return self._declare(self.variables, name, latex, description, bounds, integer, example)

    def table(
        self,
        name: str,
        latex: str = "",
        description: str = "",
        *,
        indices: int = 1,
        above: Any = None,
        at_least: Any = None,
        below: Any = None,
        at_most: Any = None,
        integer: bool = False,
        example: Any = None,
    ) -> Table:
        """An input with an entry at each whole index, q[x], or with `indices=2` at each pair.

        The bounds hold for every entry. In `latex`, <> stands for the index. The example is a dict
        by index, or a list that counts from 0, of numbers or formulas of numbers.
        """
        if indices not in (1, 2):
            raise ActuproofError(f"{name} cannot have {indices!r} indexes. Give 1 or 2.")
        bounds = {"gt": above, "ge": at_least, "lt": below, "le": at_most}
        given = tuple((op, self._value(bound)) for op, bound in bounds.items() if bound is not None)
        entries = None if example is None else table_example(name, indices, example, self._value)
        table = Variable(name, latex, description, given, integer, entries, False, len(self._names))
        table = replace(table, indices=indices)
        self._claim_name(name, Term("var", (), table))
        self.tables[name] = Table(self._names[name], self)
        return self.tables[name]

    def random(self, name: str, latex: str, description: str, law: Term) -> Formula:
        """A random variable. Its law's parameters may be earlier random variables."""
        return self._random(name, latex, description, law, 0)

    def _random(self, name: str, latex: str, description: str, law: Term, indices: int) -> Formula:
        if not isinstance(law, Term) or law.op not in LAWS:
            raise ActuproofError(f"The law of {name} must be one of {', '.join(LAWS)}.")
        law, position = self.term(law), len(self._names)
        variable = Variable(name, latex, description, position=position, law=law, indices=indices)
        term = Term("random", (law,), variable)
        self._claim_name(name, term)
        self.randoms[name] = Formula.holding(term, self)
        return self.randoms[name]

    def draws(self, name: str, latex: str, description: str, law: Term) -> Callable[[Any], Formula]:
        """Independent draws X(1), X(2), ... from one law. In `latex`, <> stands for the index."""
        one = self._random(name, latex, description, law, 1)

        def draw(index: Any) -> Formula:
            if any(leaf.data.auxiliary and leaf in law.free for leaf in self.term(index).free):
                raise ActuproofError(
                    f"All draws of {name} have one law, so it cannot use their index. "
                    "Scale and shift standard draws instead."
                )
            return wrap(apply("index", one.term, self.term(index)), one)

        return draw

    def function(
        self,
        name: str,
        latex: str = "",
        description: str = "",
        *,
        positive: bool = False,
        increasing: bool = False,
        decreasing: bool = False,
        concave: bool = False,
        convex: bool = False,
    ) -> Callable[[Any], Formula]:
        """Any smooth function on the reals whose value, slope or curvature has a strict sign.

        In `latex`, <> stands for the argument; without it the argument follows in brackets.
        """
        if (increasing and decreasing) or (concave and convex):
            raise ActuproofError(f"No function has the properties given for {name}. Drop one.")
        wanted = [positive, increasing, decreasing, convex, concave]
        signs = [(0, "gt"), (1, "gt"), (1, "lt"), (2, "gt"), (2, "lt")]
        chosen = tuple(sign for sign, holds in zip(signs, wanted, strict=True) if holds)
        if positive and concave:
            raise ActuproofError(
                f"No function is positive and concave on all reals, so {name} is not."
            )
        function = Function(name, latex, description, chosen)
        self._claim_name(name, None)
        self.functions[name] = function
        return lambda x: Formula.holding(
            Term("call", (self._term(x, previous_names.get()),), function), self
        )

    def term(self, formula: Any) -> Term:
        """The term for a formula in this derivation's names."""
        return self._term(formula)

    def _term(self, formula: Any, undeclared: Collection[str] = ()) -> Term:
        term = to_term(
            formula, self.names if isinstance(formula, str) else self._names, decimals=True
        )
        refuse_misplaced_parts(term)
        for leaf in (leaf for leaf in term.free if leaf.name not in undeclared):
            declared = self._names.get(leaf.name)
            if declared is None:
                raise unknown_name(f"symbol in {self.name}:", leaf.name, self._names)
            if declared.data != leaf.data:
                raise ActuproofError(
                    f"Two different symbols are named {leaf.name!r}. Use the one declared in "
                    f"{self.name}, or put it in with .at({leaf.name}=...)."
                )
        return term

    def example(self, formula: Any, at: Mapping[Any, Any] | None = None) -> dict[Term, Term]:
        """The exact example value of each variable of `formula`, changed by `at`."""
        changes = {self.term(key): self.term(value) for key, value in (at or {}).items()}

        def usual(leaf: Term) -> Term:
            if leaf.data.example is None:
                raise ActuproofError(f"{leaf.name} has no example. Declare it with example=...")
            return resolved(leaf.data.example)

        def resolved(value: Term) -> Term:
            return substitute(value, {leaf: usual(leaf) for leaf in value.free})

        leaves = with_bounding_variables(self.term(formula).free)
        return {
            leaf: resolved(changes[leaf]) if leaf in changes else usual(leaf) for leaf in leaves
        }

    def _value(self, formula: Any) -> Term:
        term = self.term(formula)
        if term.op in CONDITIONS or term.op in LAWS:
            raise ActuproofError(f"{term} is no number. For 0 or 1 by a condition, use ind(...).")
        return term

    def _claim_name(self, name: str, term: Term | None) -> None:
        if checked_name(name) in self or name in self.functions:
            raise ActuproofError(f"{self.name} already has something named {name!r}. Rename one.")
        if term is not None:
            self._names[name] = term

    def _declare(
        self,
        table: dict[str, Parameter],
        name: str,
        latex: str,
        description: str,
        bounds: dict[str, Any],
        integer: bool,
        example: Any,
    ) -> Parameter:
        given = tuple((op, self._value(bound)) for op, bound in bounds.items() if bound is not None)
        value = None if example is None else self._value(example)
        auxiliary, position = table is self.variables, len(self._names)
        variable = Variable(name, latex, description, given, integer, value, auxiliary, position)
        if variable == Variable(name):  # Otherwise it would be SymPy's plain symbol too.
            variable = replace(variable, signature="declared")
        self._claim_name(name, Term("var", (), variable))
        table[name] = Parameter(self._names[name])
        table[name].derivation = self
        return table[name]


def checked_name(name: str) -> str:
    if not isinstance(name, str) or not name.strip() or not name.isprintable() or "'" in name:
        raise ActuproofError(f"{name!r} cannot be a name. Use letters, digits and underscores.")
    return name
