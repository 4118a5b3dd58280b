"""Read text into terms. Nothing in it is executed or simplified."""

import math
import unicodedata
from collections.abc import Mapping
from fractions import Fraction
from itertools import takewhile
from typing import Any

from lark import Token, UnexpectedInput, UnexpectedToken
from lark.exceptions import VisitError
from lark.visitors import Transformer_NonRecursive

from actuproof.symbolic.catalogue.functions import ENTRIES
from actuproof.symbolic.catalogue.laws import LAWS, law_term
from actuproof.symbolic.catalogue.laws import usage as law_usage
from actuproof.symbolic.errors import ActuproofError, unknown_name
from actuproof.symbolic.terms.binding import one_sided
from actuproof.symbolic.terms.chance import covariance, observed, probability
from actuproof.symbolic.terms.term import (
    BINDERS,
    CONDITIONS,
    INF,
    MOMENTS,
    ONE,
    OVER_LAWS,
    PI,
    STARS,
    TRUE,
    Term,
    Variable,
    all_of,
    apply,
    domain,
    moment,
    num,
    var,
)

from .grammar import parser
from .names import doubt_about, plain_name
from .size_limits import (
    MAX_DEPTH,
    MAX_EXPONENT,
    MAX_LENGTH,
    MAX_NUMBER_EXPONENT,
    MAX_ORDER,
    power_is_too_large,
)
from .tables import entry_of, is_table, table_named, with_stars_bound

RELATION_SIGNS = {
    **dict.fromkeys(("<=", "≤", "⩽", "≦"), "le"),
    **dict.fromkeys((">=", "≥", "⩾", "≧"), "ge"),
    "<": "lt",
    ">": "gt",
    "=": "eq",
    "==": "eq",
    **dict.fromkeys(("!=", "<>", "≠"), "ne"),
}
_LAW_SPELLINGS = {name.lower(): name for name in LAWS}
_USAGE = {
    "max": "max(a, b)",
    "min": "min(a, b)",
    "if": "if(condition, a, b)",
    "ind": "ind(condition)",
    "power": "power(a, b)",
    "diff": "diff(f, x)",
    "sum": "sum(f, k, a, b)",
    "product": "product(f, k, a, b)",
    "integral": "integral(f, x, a, b)",
    "limit": "limit(f, x, a)",
    "root": "root(f, x, a, b)",
    **{name: f"{name}(x)" for name in MOMENTS},
    "P": "P(event)",
    "Cov": "Cov(x, y)",
    "VaR": "VaR(x, p)",
    "TVaR": "TVaR(x, p)",
    **{name: entry.usage for name, entry in ENTRIES.items()},
}
# Looked up in small letters, so that MAX and Max are max, but e(x) is not E(x).
_SPELLINGS = {
    **{name: name for name in (*_USAGE, "and", "or", "not")},
    **{alias: name for name, entry in ENTRIES.items() for alias in entry.aliases},
}
_PASTED_CALLS = {"𝔼": "E", "ϕ": "phi", "𝜙": "phi"}
_AMBIGUOUS_CALLS = {
    "LOG": "LOG has base 10 in Excel and base e elsewhere. Write LN(x) or LOG10(x).",
    "PHI": "PHI may be the normal density or the distribution function. Write phi or Phi.",
    "ATAN2": "ATAN2 takes (x, y) in Excel and (y, x) elsewhere. Write atan2(y, x).",
    "ACOT": "ACOT has another range in Excel. Write pi/2 - atan(x) for Excel's, or acot(x).",
    "γ": "γ(...) may be a product or a function. Write γ*(...), gamma(x) or lowergamma(a, x).",
    "β": "β(...) may be a product or a function. Write β*(...) or beta(a, b).",
}


class ParseError(ActuproofError):
    """Text that is no formula. The message points at the column."""


def parse(source: str, names: Mapping[str, Term] | None = None) -> Term:
    """A formula or condition, or a random variable for "X ~ Normal(m, s)".

    `names` gives declared meanings; any other name is a real variable.
    """
    if len(source) > MAX_LENGTH:
        raise ParseError(
            f"The text has {len(source):,} characters; the limit is {MAX_LENGTH:,}. "
            "Split it into named quantities or shorter claims."
        )
    try:
        tree = parser().parse(source)
    except UnexpectedInput as error:
        raise _syntax_error(source, error) from None
    try:
        term: Term = _Reader(source, names or {}).transform(tree)
    except VisitError as error:
        raise error.orig_exc from None
    return with_stars_bound(term)


def _pointing(source: str, position: int, problem: str) -> ParseError:
    start = max(0, position - 50)
    shown = "".join(c if c.isprintable() else " " for c in source[start : position + 25])
    return ParseError(
        f"At column {position + 1}: {problem}\n  {shown}\n  {' ' * (position - start)}^"
    )


def _syntax_error(source: str, error: UnexpectedInput) -> ParseError:
    if not isinstance(error, UnexpectedToken):
        position = error.pos_in_stream or 0
        cure = {"%": "Write 5% as 0.05.", "&": "Use 'and'."}
        advice = cure.get(source[position], "Use numbers, names, + - * / ^ and relations.")
        return _pointing(
            source, position, f"{source[position]!r} is no part of a formula. {advice}"
        )
    token = error.token
    if token.type == "$END":
        cure_at_end = "Close the bracket." if "RPAR" in error.accepts else "Complete the formula."
        return _pointing(source, len(source.rstrip()), f"the text ends too soon. {cure_at_end}")
    if token.type == "BAR":
        cure_for_bar = "Write abs(x), or use 'or'. It serves only in E(f | condition)."
        return _pointing(source, token.start_pos or 0, f"'|' cannot stand here. {cure_for_bar}")
    starts_a_value = token.type in ("NAME", "NUMBER", "LPAR", "ROOT")
    advice = "Put * between factors." if starts_a_value else "Remove it, or complete the formula."
    return _pointing(source, token.start_pos or 0, f"{token.value!r} cannot stand here. {advice}")


def _may_be_index(part: Any) -> bool:
    kinds = ("var", "num", "add", "neg", "mul")
    return isinstance(part, Term) and all(node.op in kinds for node in part.walk())


def _is_callable(declared: Term) -> bool:
    """Whether it is a function, a sequence of draws, or a quantity with arguments."""
    if declared.op == "named":
        return "<" in declared.data.latex
    return declared.op == "call" or (declared.op == "random" and bool(declared.data.indices))


class _Reader(Transformer_NonRecursive[Token, Term]):
    def __init__(self, source: str, names: Mapping[str, Term]) -> None:
        super().__init__()
        self.source, self.names = source, names
        self.pasted = {plain_name(name): name for name in names if not name.isascii()}

    def _fail(self, token: Token, problem: str) -> ParseError:
        return _pointing(self.source, token.start_pos or 0, problem)

    def _values(self, token: Token, *terms: Term) -> None:
        if any(term.op in CONDITIONS for term in terms):
            raise self._fail(
                token, f"{token.value!r} takes numbers. Write ind(condition) for 0 or 1."
            )
        if any(term.depth >= MAX_DEPTH for term in terms):
            raise self._fail(
                token, f"the nesting passes the limit of {MAX_DEPTH}. Name some parts."
            )

    def _connect(self, op: str, parts: list[Term]) -> Term:
        for part in parts:
            if part.op not in CONDITIONS:
                raise ParseError(
                    f"{op!r} takes relations, and {part} is none. Compare it: {part} > 0."
                )
            if part.depth >= MAX_DEPTH:
                raise ParseError(f"The nesting passes the limit of {MAX_DEPTH}. Split the claim.")
        return Term("and" if op == "limit" else op, tuple(parts))

    def number(self, items: list[Token]) -> Term:
        token = items[0]
        digits, _, exponent = token.value.lower().replace("−", "-").partition("e")
        if len(token.value) > 1000 or abs(int(exponent or 0)) > MAX_NUMBER_EXPONENT:
            limit = f"1,000 digits and an exponent of {MAX_NUMBER_EXPONENT:,}"
            raise self._fail(token, f"the number passes the limit of {limit}. Rescale it.")
        if len(digits) > 1 and digits[0] == "0" and digits[1] != ".":
            raise self._fail(
                token, "a leading zero. Write no thousands marks, and a decimal point."
            )
        return num(Fraction(digits) * Fraction(10) ** int(exponent or 0))

    def _plain(self, token: Token) -> str:
        if doubt := doubt_about(token.value):
            raise self._fail(token, doubt)
        return plain_name(token.value)

    def _meant(self, token: Token) -> str:
        """The name as it was declared, so that θ and theta are one whichever was."""
        name = token.value if token.value in self.names else self._plain(token)
        return name if name in self.names or name == "pi" else self.pasted.get(name, name)

    def name(self, items: list[Token]) -> Term:
        name = self._meant(items[0])
        if name in self.names and self.names[name].op == "call":
            raise self._fail(items[0], f"{name} is a function. Call it in Python, not in text.")
        return self.names.get(name) or {"pi": PI, "inf": INF, "∞": INF}.get(name) or var(name)

    def bracket(self, items: list[Term]) -> Term:
        return items[0]

    def sign(self, items: list[Any]) -> Term:
        token, value = items
        self._values(token, value)
        return Term("neg", (value,)) if token.type == "MINUS" else value

    def sum(self, items: list[Any]) -> Term:
        self._values(items[1], items[0])
        pairs = zip(items[1::2], items[2::2], strict=True)
        return Term("add", (items[0], *(self.sign(list(pair)) for pair in pairs)))

    def product(self, items: list[Any]) -> Term:
        factors = [items[0]]
        for token, value in zip(items[1::2], items[2::2], strict=True):
            self._values(token, factors[-1], value)
            if token.type == "TIMES":
                factors.append(value)
            else:
                factors = [(Term("mul", tuple(factors)) if factors[1:] else factors[0]) / value]
        return Term("mul", tuple(factors)) if factors[1:] else factors[0]

    def power(self, items: list[Any]) -> Term:
        base, token, exponent = items
        self._values(token, base, exponent)
        if power_is_too_large(base, exponent):
            limit = f"exponents to {MAX_EXPONENT:,}, results to 10^{MAX_EXPONENT:,}"
            raise self._fail(token, f"the power passes the limit ({limit}). Take logarithms.")
        return apply("pow", base, exponent)

    def superscript(self, items: list[Any]) -> Term:
        digits = unicodedata.normalize("NFKC", items[1].value).replace("−", "-")
        size = num(abs(int(digits)) if len(digits) < 100 else math.factorial(100))
        return self.power([items[0], items[1], -size if digits[0] == "-" else size])

    def square_root(self, items: list[Any]) -> Term:
        self._values(*items)
        return apply("sqrt", items[1])

    def comparison(self, items: list[Any]) -> Term:
        links = []
        for left, token, right in zip(items[::2], items[1::2], items[2::2], strict=False):
            self._values(token, left, right)
            links.append(apply(RELATION_SIGNS[token.value], left, right))
        return Term("and", tuple(links), "chain") if links[1:] else links[0]

    def whole(self, items: list[Term]) -> Term:
        if items[0].op in CONDITIONS:
            raise ParseError("'integer' follows a number or a name, as in: n integer.")
        return apply("integer", items[0])

    def negated(self, items: list[Any]) -> Term:
        return self._connect("not", items[1:])

    def conjunction(self, items: list[Term]) -> Term:
        return self._connect("and", items)

    def disjunction(self, items: list[Term]) -> Term:
        return self._connect("or", items)

    def distributed(self, items: list[Any]) -> Term:
        token, law = items
        return Term("random", (law,), Variable(self._meant(token)))

    def keyword(self, items: list[Any]) -> tuple[str, Term]:
        name, sign, value = items
        if sign.value != "=":
            raise self._fail(sign, "a parameter is a number. Write it alone, or as shape=a.")
        return name.value, value

    def law(self, items: list[Any]) -> Term:
        token, *args = items
        if (name := _LAW_SPELLINGS.get(token.value.lower())) is None:
            raise self._fail(token, str(unknown_name("law", token.value, LAWS)))
        ordered = list(takewhile(lambda arg: isinstance(arg, Term), args))
        named: dict[str, Term] = dict(arg for arg in args if isinstance(arg, tuple))
        if len(ordered) + len(named) < len(args):
            raise self._fail(token, "give each parameter once, and those with keywords last.")
        self._values(token, *ordered, *named.values())
        try:
            return law_term(name, ordered, named)
        except ActuproofError as error:
            raise self._fail(token, str(error)) from None

    def given(self, items: list[Any]) -> list[Term]:
        for part in items[1:]:
            if part.op not in (*CONDITIONS, "var", "random", "index"):
                raise self._fail(items[0], "after | stand events, such as X > d, or variables.")
        return observed(items[1:])

    def _callee(self, token: Token, args: list[Term]) -> str:
        """The function that a spelling means. One that has two common meanings is refused."""
        name = _PASTED_CALLS.get(token.value) or self._plain(token)
        letter = unicodedata.normalize("NFKC", token.value)
        if doubt := _AMBIGUOUS_CALLS.get(letter):
            raise self._fail(token, doubt)
        if name in ("SUM", "PRODUCT") and (len(args) != 4 or args[1] not in args[0].free):
            raise self._fail(token, f"write Excel's {name} out, or {_USAGE[name.lower()]}.")
        if letter == "Γ" and len(args) == 1:
            return "gamma"
        if known := _SPELLINGS.get(name) or _SPELLINGS.get(name.lower()):
            declared = self.names.get(token.value) or self.names.get(name)
            if declared and _is_callable(declared) and args[0].op not in CONDITIONS:
                raise self._fail(
                    token, f"{name} is both declared and built in. Write this in Python."
                )
            return known
        if name in LAWS:
            raise self._fail(
                token, f"a law stands only in an assumption, as in X ~ {law_usage(name)}."
            )
        if len(args) == 1 and (len(name) == 1 or name in self.names):
            cure = f"Write {name}*(...) for a product, or {name}[...] for an entry of a table."
            raise self._fail(token, f"{name} is no function. {cure}")
        advice = unknown_name("function", name, _USAGE)
        raise self._fail(token, f"{advice} For a product, write {name}*(...).")

    def _derivative(self, token: Token, body: Term, variable: Term, order: Term = ONE) -> Term:
        if order.op != "num" or order.data not in range(1, MAX_ORDER + 1):
            raise self._fail(token, f"the order must be a whole number from 1 to {MAX_ORDER}.")
        for _ in range(int(order.data)):
            self._values(token, body)
            body = apply("diff", body, variable, variable)
        return body

    def sided(self, items: list[Any]) -> Term:
        return Term("side", (items[0],), "+" if items[1][-1] in "+⁺" else "-")

    def star(self, _items: list[Token]) -> Term:
        return STARS[0]

    def subscripted(self, items: list[Any]) -> Term:
        """An entry of a table. After a function's name, square brackets are round ones."""
        token, *subscripts = items
        name = self._meant(token)
        declared = self.names.get(name)
        is_function = name in _SPELLINGS or name in _PASTED_CALLS or name.lower() in _SPELLINGS
        if name in ("P", "Cov", "VaR", "TVaR"):  # These name tables too.
            is_function = name == "P" and subscripts[0].op in CONDITIONS
        if isinstance(items[-1], list) or (is_function and not (declared and is_table(declared))):
            is_letter = name in ("phi", "beta", "gamma")  # Gamma[x] is Mathematica's function
            is_idle = name in (*MOMENTS, "Beta", "Gamma") and not subscripts[0].free
            if (is_letter or is_idle) and all(map(_may_be_index, subscripts)):
                cure = f"Write {name}(...) for the function, or give the table another name."
                raise self._fail(token, f"{name}[...] may be an entry of a table. {cure}")
            return self.call(items)
        self._values(token, *subscripts)
        try:
            return entry_of(declared or table_named(name, len(subscripts)), *subscripts)
        except ActuproofError as error:
            raise self._fail(token, str(error)) from None

    def call(self, items: list[Any]) -> Term:
        token, *args = items
        given = args.pop() if isinstance(args[-1], list) else []
        side = args[-1].data if args[-1].op == "side" else ""
        args = [*args[:-1], *args[-1].args] if side else args
        if any(arg.op == "side" or arg in STARS for arg in args):
            raise self._fail(token, "an argument ends too soon. Complete the formula.")
        name = self._callee(token, args)
        if side and (name != "limit" or len(args) != 3):
            raise self._fail(token, f"the last argument ends in {side}. Complete the formula.")
        if given and name not in (*MOMENTS, "P", "Cov"):
            raise self._fail(token, "only E, Var, P and Cov take a condition after |.")
        if name in ("and", "or", "not"):
            if (name == "not") != (len(args) == 1):
                raise self._fail(token, "wrong number of arguments. Write a and b, a or b, not a.")
            return self._connect(name, args)
        usage = _USAGE[name]
        count = usage.count(",") + 1
        most = {"max": len(args), "min": len(args), "diff": 3, "limit": 4}.get(name, count)
        if not count <= len(args) <= most:
            raise self._fail(token, f"wrong number of arguments. Write {usage}.")
        if name == "ind":
            return self._connect("ind", args)
        if name == "P":
            return probability(*self._connect("P", args).args, *given)
        if name == "if":
            self._values(token, *args[1:])
            return apply("piecewise", *self._connect("if", args[:1]).args, args[1], TRUE, args[2])
        if name == "limit" and args[3:] and args[1].op == "var":
            self._values(token, *args[:3])
            return apply(
                name, *args[:3], all_of(*domain(args[1]), *self._connect(name, args[3:]).args)
            )
        self._values(token, *args)
        if name in BINDERS and args[1].op != "var":
            raise self._fail(token, f"the second argument must be a variable. Write {usage}.")
        if name in OVER_LAWS:
            return moment(name, *args, *given)
        if name == "Cov":
            return covariance(*args, *given)
        if name == "power":
            return self.power([args[0], token, args[1]])
        if side:
            return one_sided(args[0], args[1], args[2], side)
        if name == "diff":
            return self._derivative(token, *args)
        return ENTRIES[name](*args) if name in ENTRIES else apply(name, *args)
