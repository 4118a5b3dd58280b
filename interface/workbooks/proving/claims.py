"""Check a claim about named cells, by the same path as any other claim."""

import math
import re
import time
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Context
from fractions import Fraction

from actuproof.symbolic.checking import check
from actuproof.symbolic.errors import ActuproofError, unknown_name
from actuproof.symbolic.examiner.reading import read_as
from actuproof.symbolic.proof import ProofStep
from actuproof.symbolic.prover.logic.conditions import conjuncts
from actuproof.symbolic.reading.parse import parse
from actuproof.symbolic.terms.substitution import unfold
from actuproof.symbolic.terms.term import Term, apply, var
from actuproof.symbolic.verdict import Verdict

from ..book import Book
from ..exact import MAX_COUNTS, term_of
from ..spans import WHOLE_LINE, Span, bounds_in
from ..values import Unread, shown
from .rerunning import Departure, rerun
from .tracing import Names, Tracer, quantity

TRACING_SECONDS = 60.0
_FEW_CASES = 16


def assumptions_in(assume: str | Iterable[str] | None) -> list[str]:
    given = [assume] if isinstance(assume, str) else list(assume or ())
    if not all(isinstance(each, str) for each in given):
        raise ActuproofError('Give each assumption about a workbook as text, such as "i > 0".')
    return [part for each in given for part in each.split(";") if part.strip()]


def why_unread(book: Book, subject: str, unread: Unread) -> str:
    if unread.origin is None or book.address(unread.origin) == subject:
        return unread.reason
    return f"it depends on {book.address(unread.origin)}, where {unread.reason}"


def check_cells(names: Names, claim: str, assumptions: Sequence[str], timeout: float) -> Verdict:
    if not isinstance(claim, str):
        raise ActuproofError('Give a claim about a workbook as text, such as "pv >= 0".')
    texts = [claim, *assumptions]
    plain = [parse(text, _cells_like_constants(names, text)) for text in texts]
    used = [dict.fromkeys(leaf.name for leaf in term.free) for term in plain]
    _refuse_idle_variables(names, plain)
    for word in used[0]:
        if names.find(word) is None and not any(word in others for others in used[1:]):
            advice = unknown_name("name", word, [*names.cells, *names.formulas])
            raise ActuproofError(
                f"{advice} To name a cell, give --name {word}={names.book.address((0, 1, 2))}. "
                "A variable that is no cell needs an assumption."
            )
    moving = _moving(names, plain)
    bounds = _bounds(names, plain[1:], moving)
    tracer = Tracer(names, bounds, max(TRACING_SECONDS, timeout))
    terms, meanings = {}, {}
    for word in (word for words in used for word in words):
        try:
            if word not in meanings and (name := names.find(word)):
                terms[word], meanings[word] = _meaning(tracer, name)
        except Unread as unread:
            place = names.cells.get(name or word)
            reason = why_unread(names.book, names.book.address(place) if place else "", unread)
            return Verdict("unknown", f"{word} is not read exactly: {reason}")
    # Text is kept where it means the same, since only text can declare a law.
    parts: list[str | Term] = [
        text
        if all(meanings.get(word) in (None, var(word)) for word in words)
        and parse(text) == parse(text, meanings)
        else parse(text, meanings)
        for text, words in zip(texts, used, strict=True)
    ]
    try:
        # An assumption about a traced cell cannot vouch for the tracing.
        stated = conjuncts(*(parse(text, meanings) for text in assumptions if "~" not in text))
        direct = [
            part for part in stated if not part.uses("named") and moving.isdisjoint(part.free)
        ]
        for proviso, doubt in tracer.provisos.items():
            if check(proviso, direct, timeout=timeout).status != "proved":
                reason = why_unread(names.book, "", doubt)
                is_short = proviso.depth < 10 and sum(1 for _ in proviso.walk()) < 50
                cure = f". Assume that {proviso}" if is_short else ""
                return Verdict("unknown", f"for some inputs {reason}{cure}")
        if (index := _table_index(terms.values(), stated, bounds)) is not None:
            with suppress(ActuproofError):  # some of its values may be ruled out
                verdict = _in_turn(names, claim, assumptions, index, bounds[index], timeout)
                reading = read_as(parse(claim, meanings), stated)
                scope = _scope(tracer, None) if verdict else ()
                return replace(verdict, read_as="\n".join([reading, *scope]))
        verdict = check(parts[0], parts[1:], timeout=timeout)
        if verdict.status == "proved":
            cells = {word: terms[word] for word in used[0] if word in terms}
            count = rerun(names, plain[0], cells, list(map(unfold, stated)), bounds, timeout)
            return replace(verdict, read_as="\n".join([verdict.read_as, *_scope(tracer, count)]))
        if any("~" in text for text in assumptions):
            return _in_decimals(verdict)
        used_inputs = {leaf for term in meanings.values() for leaf in term.free}
        better = _at_own_inputs(names, parts, used_inputs, timeout)
        return _in_decimals(verdict if better is None else replace(better, read_as=verdict.read_as))
    except Departure as departure:
        return Verdict("unknown", str(departure))
    except RecursionError:
        return Verdict("unknown", "the chain of cells is too long to prove. Name a nearer cell")


def _cells_like_constants(names: Names, text: str) -> dict[str, Term]:
    """A cell named pi or inf takes the constant's place."""
    found: dict[str, Term] = {}
    for word in ("pi", "inf"):
        if (name := names.find(word)) and parse(text) != parse(text, {word: var(word)}):
            if name != word:
                raise ActuproofError(
                    f"{word} may be the constant or the name {name}. Write {name} for the latter, "
                    "and ∞ or 4*atan(1) for a constant."
                )
            found[word] = var(word)
    return found


def _refuse_idle_variables(names: Names, statements: Sequence[Term]) -> None:
    """An integral, say, moves other cells only if it runs over an input under its first name."""
    for node in (node for statement in statements for node in statement.walk()):
        for word in (own.declared.name for own in node.bound):
            meant = _input(names, word)
            if names.find(word) is None or meant == var(word) or (meant and node.op == "diff"):
                continue
            cells = (leaf.name for leaf in node.args[0].free if names.find(leaf.name))
            if any(_input(names, cell) in (None, meant) for cell in cells if cell != word):
                cure = f"Write {meant} for that input" if meant else "Run over an input"
                raise ActuproofError(
                    f"{word} is bound in {node}, and also names a cell. {cure}, or rename it."
                )


def _table_index(
    terms: Iterable[Term], assumptions: Sequence[Term], bounds: Mapping[Term, Span]
) -> Term | None:
    """A whole input with few values, such as an age, that picks one of many cases."""
    tables = (node for term in terms for node in term.walk() if node.op == "piecewise")
    uses = Counter(leaf for table in tables for case in table.args[::2] for leaf in case.free)
    for leaf, count in uses.most_common():
        low, high = bounds.get(leaf, WHOLE_LINE)
        if (
            count > _FEW_CASES
            and 0 < high - low < MAX_COUNTS
            and apply("integer", leaf) in assumptions
        ):
            return leaf
    return None


def _in_turn(
    names: Names, claim: str, assumptions: Sequence[str], index: Term, ends: Span, timeout: float
) -> Verdict:
    """Tracing again at each value is far quicker than a proof across a whole table."""
    deadline, steps, examined = time.monotonic() + max(TRACING_SECONDS, timeout), [], 0
    for value in range(math.ceil(ends[0]), math.floor(ends[1]) + 1):
        if time.monotonic() > deadline:
            return Verdict("unknown", f"time ran out at {index} = {value}")
        verdict = check_cells(names, claim, [*assumptions, f"{index} = {value}"], timeout)
        if verdict.status == "refuted":
            return verdict
        if not verdict:
            return Verdict("unknown", f"at {index} = {value}, {verdict.method}")
        case = apply("eq", index, term_of(value))
        steps.append(ProofStep(case=(case,), title="Suppose", parts=verdict.outline))
        examined += verdict.examined
    method = f"each value of {index} from {ends[0]} to {ends[1]} in turn"
    return Verdict("proved", method, rules=(method,), examined=examined, outline=tuple(steps))


def _input(names: Names, word: str) -> Term | None:
    place = names.cells.get(names.find(word) or "")
    return var(names.inputs[place]) if place in names.inputs else None


def _moving(names: Names, statements: Sequence[Term]) -> set[Term | None]:
    """The inputs that a derivative, an integral or a law takes beyond their assumed values."""
    nodes = [node for statement in statements for node in statement.walk()]
    words = [own.declared.name for node in nodes for own in node.bound]
    return {_input(names, word) for word in words + [n.name for n in nodes if n.op == "random"]}


def _bounds(
    names: Names, assumptions: Sequence[Term], moving: Collection[Term | None]
) -> dict[Term, Span]:
    """With "n = 25" or "1 <= n <= 40" assumed, n may serve as a count or an offset."""
    found = ((_input(names, v.name), ends) for v, ends in bounds_in(assumptions).items())
    return {v: ends for v, ends in found if v and v not in moving and ends[0] <= ends[1]}


def _scope(tracer: Tracer, count: int | None) -> Iterator[str]:
    """What a proof about a sheet does not cover."""
    names, book = tracer.names, tracer.book
    fixed = [
        f"{name} = {shown(book.stored[place])}"
        for name, place in names.cells.items()
        if place in tracer.known and place not in names.inputs and place not in book.formulas
    ]
    yield f"Held as they stand: {''.join(f'{each}, ' for each in fixed)}all cells with no name."
    if count:
        yield f"The sheet, run in double precision, agreed at {count} point{'s' * (count > 1)}."
    elif count == 0:
        yield "The sheet could not be compared at any point."
    yield "The proof is in exact arithmetic: at extreme inputs a sheet can lose digits or overflow."


def _at_own_inputs(
    names: Names, parts: Sequence[str | Term], used: Collection[Term], timeout: float
) -> Verdict | None:
    """The best counterexample is the workbook as it stands, if the failure shows there."""
    own = [
        apply("eq", var(name), term_of(Fraction(repr(names.book.stored[place]))))
        for place, name in names.inputs.items()
        if var(name) in used and place in names.book.stored
    ]
    with suppress(ActuproofError, ValueError):  # the assumptions may rule those inputs out
        verdict = check(parts[0], [*parts[1:], *own], timeout=timeout)
        if verdict.status == "refuted" and verdict.sides:
            left, right = (float(Fraction(side)) for side in verdict.sides)
            return None if math.isclose(left, right, rel_tol=1e-6) else replace(verdict, hint=None)
    return None


def _in_decimals(verdict: Verdict) -> Verdict:
    """The two sides as a sheet would show them, with more digits if those are alike."""

    def written(side: str, digits: int) -> str:
        if not (ratio := re.fullmatch(r"(-?[0-9]+)/([0-9]+)", side)):
            return side
        return f"{Context(prec=digits).divide(*map(int, ratio.groups())):g}"

    for digits in (15, 30, 60) if verdict.sides else ():
        left, right = (written(side, digits) for side in verdict.sides or ())
        if left != right or len(set(verdict.sides or ())) == 1:
            return replace(verdict, sides=(left, right))
    return verdict


def _meaning(tracer: Tracer, name: str) -> tuple[Term, Term]:
    """A cell's term, and the same under its name."""
    names = tracer.names
    if (place := names.cells.get(name)) in names.inputs:
        return var(names.inputs[place]), var(names.inputs[place])
    address, term = names.book.address(place) if place else "a defined name", tracer.term(name)
    return term, quantity(name, address, tracer.folded(term))
