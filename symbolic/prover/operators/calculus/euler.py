"""Integrals that a monotone change of variable turns into Euler's gamma or beta integral.

The new variable is guessed from the integrand's factors. The normal form then confirms that the
integrand is a constant times the kernel times the variable's slope.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import permutations

from actuproof.symbolic.analysis.enclosure import Undefined
from actuproof.symbolic.terms import build
from actuproof.symbolic.terms.substitution import substitute
from actuproof.symbolic.terms.term import INF, ZERO, Term, apply

from ...algebra import Rational
from ...deciding.context import Context
from ...logic.conditions import defined, smooth
from ...logic.work import GiveUp, NeedsCase
from ..scope import INFINITE, between
from .derivatives import slope_of
from .kernels import BetaKernel, GammaKernel
from .limits import at_ends
from .tails import require_convergence

_KINDS = ("var", "exp", "log", "radical")
_MOST_PARTS = 24


def euler_integral(body: Term, x: Term, lower: Term, upper: Term, context: Context) -> Term:
    """For lower < upper, and a body that has values between them."""
    integral = _Integral(x, lower, upper, context)
    try:
        return integral.of(body)
    except NeedsCase:
        raise
    except GiveUp:
        centres = integral.centres(body)
    for centre in centres:
        moved = substitute(body, {x: x + centre})
        ends = [end if end in INFINITE else build.sub(end, centre) for end in (lower, upper)]
        if (lower == -INF or context.decide(apply("lt", lower, centre))) and (
            upper == INF or context.decide(apply("gt", upper, centre))
        ):
            spans = [(ends[0], ZERO), (ZERO, ends[1])]
        else:
            spans = [(ends[0], ends[1])] * (centre != ZERO)
        if spans:
            return build.add(*(_Integral(x, a, b, context).of(moved) for a, b in spans))
    raise GiveUp


class _Integral:
    def __init__(self, x: Term, lower: Term, upper: Term, context: Context) -> None:
        self.x, self.lower, self.upper, self.context = x, lower, upper, context
        self.inner = between(x, lower, upper, context)
        self.algebra = self.inner.algebra
        self.written: list[Rational] = []  # bases such as 1 + x^3, before they are factored

    def of(self, body: Term) -> Term:
        sums = (node for node in body.walk() if node.op == "add" and self.x in node.free)
        self.written = [self.algebra.normal(node) for node in sums if len(node.args) == 2]
        parts = self._parts(body)
        forms = [(self._recognised(part), factor) for part, factor in parts]
        values, endless = [], []
        for (weight, kernel, (start, stop)), factor in forms:
            try:
                values.append(kernel.integral(weight * factor, start, stop, self.context))
            except Undefined:
                endless.append(weight * factor)
        # The kernels are positive, so infinite parts of one sign cannot cancel.
        signs = {self.context.sign(weight) for weight in endless} - {0}
        if len(signs) == 1:
            raise Undefined
        if signs:
            require_convergence(body, self.x, self.lower, self.upper, self.context)
            raise GiveUp
        self.context.work.note("gamma and beta integrals", "as a gamma or beta integral")
        return build.add(*values)

    def _moves(self, term: Term) -> bool:
        return self.algebra.depends(self.algebra.normal(term), [self.x])

    def _parts(self, body: Term) -> list[tuple[Term, Term]]:
        """Products of powers, with constant factors. No base of a power is multiplied out."""
        algebra = self.algebra
        ratio = algebra.normal(body)
        moving = [atom for atom in algebra.atoms(ratio) if self.x in atom.term.free]
        if any(atom.kind not in _KINDS for atom in moving):
            raise GiveUp
        bases = [base for atom in moving for base in self._logarithm(atom.value)[0]]
        kept = Rational.of(1)
        for factor, count in ratio.factors[1]:
            if any((factor / base).value for base in bases):
                kept *= factor**count
        groups = algebra.grouped_by(ratio / kept, self.x)
        if len(groups) > _MOST_PARTS:
            raise GiveUp
        return [(algebra.term(part * kept), algebra.term(c)) for part, c in groups.items()]

    def _logarithm(self, product: Rational) -> tuple[list[Rational], list[Rational]]:
        """The bases of a product's powers, and the other terms of its logarithm."""
        algebra, bases, others = self.algebra, [], []
        for part in algebra.grouped_by(algebra.log(product), self.x):
            atom = algebra.single(part)
            if atom and atom.kind == "log" and atom.argument:
                size = algebra.single(atom.argument)
                signed = size.argument if size and size.kind == "abs" else None
                bases.append(signed or atom.argument)
            elif not part.value:
                others.append(part)
        return bases, others

    def centres(self, body: Term) -> list[Term]:
        """The zero of a linear base, or the vertex of a quadratic one."""
        algebra, found = self.algebra, []
        for part, _ in self._parts(body):
            for base in self._logarithm(algebra.normal(part))[0]:
                with suppress(GiveUp):
                    powers = algebra.coefficients(base, self.x)
                    degree = max(powers)
                    if degree in (1, 2) and 0 not in self.inner.signs(powers[degree]):
                        centre = -powers.get(degree - 1, Rational.of(0)) / powers[degree] / degree
                        found.append((-degree, not centre, algebra.term(centre)))
        return list(dict.fromkeys(entry[2] for entry in sorted(found, key=lambda entry: entry[:2])))

    def _sign(self, term: Term) -> int:
        try:
            return self.inner.sign(term)
        except NeedsCase as need:
            if self.x in need.condition.free:
                raise GiveUp from None
            raise

    def _guesses(self, part: Term) -> Iterator[tuple[Term, bool]]:
        """New variables, and whether each is for the beta kernel."""
        algebra = self.algebra
        bases, others = self._logarithm(algebra.normal(part))
        for guess in (*others, *bases) if others or len(bases) == 1 else ():
            yield algebra.term(guess), False
        logs = (atom for atom in map(algebra.single, bases) if atom and atom.kind == "log")
        yield from ((atom.term, False) for atom in logs if not others and bases[1:])
        if not bases and not others:
            yield self.x, False
        odds = []  # each base is a multiple of 1 + odds
        for first, second in permutations(map(algebra.term, bases), 2):
            share = first * slope_of(second, self.x) / slope_of(first, self.x)
            if not self._moves(second - share):
                odds.append(share / (second - share))
        for base in (*bases, *self.written):
            groups = algebra.grouped_by(base, self.x)
            if len(groups) == 2:
                first, second = (algebra.term(key * factor) for key, factor in groups.items())
                odds.append(first / second)
        for w in dict.fromkeys(map(algebra.simplified, odds)):
            try:
                sign, beyond = self._sign(w), self._sign(1 + w)
            except NeedsCase:
                raise
            except GiveUp:
                continue
            if sign and beyond:
                u = w / (1 + w) if sign > 0 else -w if beyond > 0 else -1 / w
                yield algebra.simplified(u), True

    def _recognised(self, part: Term) -> tuple[Term, GammaKernel | BetaKernel, list[Term]]:
        """A constant, a kernel and its rising range, which together have the part's integral."""
        for guess, is_beta in self._guesses(part):
            try:
                return self._in_variable(part, guess, is_beta)
            except NeedsCase:
                raise
            except GiveUp:
                continue
        raise GiveUp

    def _in_variable(
        self, part: Term, u: Term, is_beta: bool
    ) -> tuple[Term, GammaKernel | BetaKernel, list[Term]]:
        x, simplified = self.x, self.algebra.simplified
        slope = simplified(slope_of(u, x))
        density = simplified(part / slope)
        # For either kernel, this multiple of its logarithmic derivative is a straight line in u.
        line = simplified(slope_of(density, x) / density / slope * (u * (1 - u) if is_beta else u))
        rise = simplified(slope_of(line, x) / slope)
        if self._moves(rise) or self._moves(start := simplified(line - rise * u)):
            raise GiveUp
        direction = self._sign(slope)
        if is_beta and direction < 0:
            return self._in_variable(part, simplified(1 - u), is_beta)
        if not is_beta and self._sign(u) < 0:
            return self._in_variable(part, simplified(-u), is_beta)
        a = simplified(start + 1)
        kernel = (
            BetaKernel(a, simplified(1 - start - rise))
            if is_beta
            else GammaKernel(a, simplified(-rise))
        )
        weight = simplified(direction * density / kernel.at(u))
        if not direction or self._moves(weight) or not self.inner.implies(smooth(u, x)):
            raise GiveUp
        inside = [apply("gt", u, 0), apply("lt", u, 1)] if is_beta else [apply("gt", u, 0)]
        if not self.inner.shows(*inside) or not self.context.implies(
            defined(weight * start * rise)
        ):
            raise GiveUp
        return weight, kernel, at_ends(u, x, self.lower, self.upper, self.context)[::direction]
