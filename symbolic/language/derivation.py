"""A derivation: named quantities, claims and published figures, in its declared names."""

from __future__ import annotations

import re
from collections import ChainMap
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

from actuproof.symbolic.errors import ActuproofError
from actuproof.symbolic.language.wrappers import Quantity
from actuproof.symbolic.reading.tables import refuse_every_entry
from actuproof.symbolic.terms.term import (
    CONDITIONS,
    RELATIONS,
    Definition,
    Term,
    apply,
    with_bounding_variables,
)
from actuproof.symbolic.typeset.to_html import fragment

from .declarations import Declarations, checked_name
from .figures import Bars, Figure, Lines
from .found_forms import derived
from .outline import Outline
from .printed_numbers import read_printed
from .records import Claim, Published, lemmas_for

Lemmas: TypeAlias = str | Claim | Iterable[str | Claim]


class Derivation(Declarations):
    """Parameters, random variables, named quantities, and what is claimed of them.

    A formula is a SymPy expression, or text in the declared names. A float is the decimal typed.
    """

    def _repr_html_(self) -> str:
        return fragment(self.title, Outline(self).everything())

    def define(
        self,
        name: str,
        latex: str,
        description: str,
        formula: Any,
        *,
        closed_form: Any = None,
        stable_forms: Iterable[Any] = (),
        where: Any = None,
        source: str = "",
        using: Lemmas = (),
    ) -> Quantity:
        """A named quantity. That each other form equals `formula` becomes a claim.

        Numbers come from `closed_form`, and from `stable_forms` where that loses digits.
        With `closed_form=derived`, the prover finds one.
        With the condition `where`, the quantity has a value only there, as a moment may.
        In `latex`, <T> stands for the value of the variable T.
        """
        body = self._value(formula)
        if closed_form is derived:
            closed_form = derived(name, body, (q.term for q in self.quantities.values()))
        closed = None if closed_form is None else self._value(closed_form)
        stable = tuple(map(self._value, stable_forms))
        if where is not None:
            only = partial(apply, "piecewise", self._condition(name, where))
            body, closed, stable = only(body), closed and only(closed), tuple(map(only, stable))
        forms = {"closed_form": closed} if closed else {}
        forms |= {f"stable_form_{i}": form for i, form in enumerate(stable, 1)}
        leaves = tuple(leaf for form in (body, *forms.values()) for leaf in form.free)
        arguments = tuple(with_bounding_variables(leaves))
        lemmas = lemmas_for(_listed(using), self.claims)
        definition = Definition(
            name, latex, description, arguments, body, closed, stable, source, lemmas
        )
        term = Term("named", arguments, definition)
        self._claim_name(name, term)
        quantity: Quantity = Quantity.holding(term, self)
        self.quantities[name] = quantity
        for suffix, form in forms.items():
            statement, assume = apply("eq", term, form), definition.provisos
            self._add(f"{name}.{suffix}", statement, assume, description, source, "form", using)
        return quantity

    def claim(
        self,
        name: str,
        statement: Any,
        description: str = "",
        *,
        assume: Any = (),
        source: str = "",
        using: Lemmas = (),
        conjecture: bool = False,
    ) -> Claim:
        """A statement to be proved, with the claims in `using` as lemmas.

        With a random variable outside E, it is a statement about every path.
        """
        kind = "conjecture" if conjecture else "claim"
        return self._add(checked_name(name), statement, assume, description, source, kind, using)

    def erratum(
        self,
        name: str,
        description: str = "",
        *,
        printed: Any,
        corrected: Any,
        assume: Any = (),
        source: str = "",
        using: Lemmas = (),
    ) -> Claim:
        """A misprint: `printed` must be refuted and `corrected` proved."""
        erratum = self._add(checked_name(name), printed, assume, description, source, "erratum", ())
        self._add(f"{name}.corrected", corrected, assume, description, source, "correction", using)
        return erratum

    def misprinted_figure(
        self,
        name: str,
        formula: Any,
        description: str = "",
        *,
        printed: str,
        corrected: str,
        at: Mapping[Any, Any] | None = None,
        source: str = "",
    ) -> Claim:
        """An erratum for a figure: at the example, `formula` rounds to `corrected` instead."""
        term = self._value(formula)
        point = self.example(term, at)

        def rounds_to(figure: str) -> Term:
            value, rounding = read_printed(figure)
            return apply("le", apply("abs", term - value), rounding)

        return self.erratum(
            name,
            description,
            printed=rounds_to(printed),
            corrected=rounds_to(corrected),
            assume=[apply("eq", *pair) for pair in point.items()],
            source=source,
        )

    def published(
        self,
        source: str,
        formula: Any,
        printed: str,
        *,
        at: Mapping[Any, Any] | None = None,
        tolerance: float | str | None = None,
        name: str = "",
        note: str = "",
        compared: bool = False,
    ) -> Published:
        """A figure to match to its printed digits, or to `tolerance` if it was approximated.

        It is computed at the example values, changed by `at`. For a finding in words, give the
        relation that expresses it as `formula`. With `compared`, the value is only shown beside
        what was printed, which may be words.
        """
        term = self.term(formula)
        if compared and (term.op in CONDITIONS or tolerance is not None):
            raise ActuproofError(
                "Only a number with no tolerance can be compared. Drop `compared`."
            )
        if term.op not in RELATIONS and not compared:
            read_printed(printed)
        changes = tuple((self.term(key), self.term(value)) for key, value in (at or {}).items())
        self.example(term, at)
        label = name or (term.name if term.op == "named" else "figure")
        stem = f"{re.sub(r'[^a-z0-9]+', '_', source.lower()).strip('_')}.{label}"
        taken = self.published_figures
        names = (stem if count == 1 else f"{stem}_{count}" for count in range(1, len(taken) + 2))
        unique = next(candidate for candidate in names if candidate not in taken)
        allowed = None if tolerance is None else Fraction(str(tolerance))
        taken[unique] = Published(
            self.name, unique, source, term, printed, changes, allowed, note, compared
        )
        return taken[unique]

    def figure(self, name: str, caption: str, *panels: Lines | Bars, source: str = "") -> Figure:
        """A figure for the report, of one or more panels."""
        if name in self.figures or not panels:
            raise ActuproofError(f"The figure {name!r} needs a name of its own and a panel.")
        self.figures[name] = Figure(checked_name(name), caption, panels, source)
        return self.figures[name]

    def _condition(self, name: str, statement: Any) -> Term:
        term = self.term(statement)
        if term.op in ("true", "false"):
            raise ActuproofError(
                f"Python or SymPy decided {name!r} before it could be checked. Write an equation "
                "with actuproof's Eq(a, b), not with ==."
            )
        if term.op not in CONDITIONS:
            raise ActuproofError(f"In {name!r}, {term} is no statement. Write Eq(a, b) or a < b.")
        return term

    def _add(
        self,
        name: str,
        statement: Any,
        assume: Any,
        description: str,
        source: str,
        kind: Any,
        using: Lemmas,
    ) -> Claim:
        if name in self:
            raise ActuproofError(f"{self.name} already has something named {name!r}. Rename one.")
        listed = assume if isinstance(assume, list | tuple) else [assume]
        assumptions = tuple(self._condition(name, assumption) for assumption in listed)
        term = self._condition(name, statement)
        refuse_every_entry(term)
        lemmas = _listed(using)
        claim = Claim(
            self.name,
            name,
            term,
            assumptions,
            description,
            source,
            kind,
            lemmas,
            siblings=self.claims,
            names=ChainMap(self._names, dict(self.names)),  # those declared later too
        )
        self.claims[name] = claim
        return claim


def _listed(using: Lemmas) -> tuple[str | Claim, ...]:
    return (using,) if isinstance(using, str | Claim) else tuple(using)
