"""Seeded claims, true and subtly false, judged by an evaluator that shares no code with the prover.

Set ACTUPROOF_CLAIMS for a longer run.
"""

import ast
import operator
import os
import random
from fractions import Fraction

import mpmath
import pytest

import actuproof as ap

COUNT, BATCH = int(os.environ.get("ACTUPROOF_CLAIMS", 200)), 50
mp = mpmath.mp.clone()
mp.dps = 150


class NoValue(Exception):
    pass


class TooClose(Exception):
    pass


def inexact(x):
    return mp.mpf(x.numerator) / x.denominator if isinstance(x, Fraction) else x


def sign(a, b=Fraction(0)):
    if isinstance(a, Fraction) and isinstance(b, Fraction):
        return (a > b) - (a < b)
    a, b = inexact(a), inexact(b)
    if abs(a - b) < mp.mpf(10) ** -60 * max(1, abs(a)):
        raise TooClose
    return 1 if a > b else -1


def arithmetic(function):
    def apply(a, b):
        exact = isinstance(a, Fraction) and isinstance(b, Fraction)
        return function(a, b) if exact else function(inexact(a), inexact(b))

    return apply


def divide(a, b):
    if sign(b) == 0:
        raise NoValue
    return arithmetic(operator.truediv)(a, b)


def power(a, b):
    if abs(b) > 300:
        raise TooClose
    if isinstance(b, Fraction) and b.denominator == 1:
        return a ** int(b) if b >= 0 else divide(Fraction(1), a ** int(-b))
    if sign(a) > 0:
        return inexact(a) ** inexact(b)
    if sign(a) == 0 and sign(b) > 0:
        return Fraction(0)
    if not isinstance(b, Fraction):
        sign(b, mp.nint(b))
    raise NoValue


def log(a):
    if sign(a) <= 0:
        raise NoValue
    return Fraction(0) if a == 1 else mp.log(inexact(a))


def modest(function):
    def apply(a):
        if abs(a) > 60:
            raise TooClose
        return function(inexact(a))

    return apply


FUNCTIONS = {
    "exp": modest(mp.exp),
    "Phi": modest(mp.ncdf),
    "phi": modest(mp.npdf),
    "erf": modest(mp.erf),
    "log": log,
    "abs": abs,
    "sqrt": lambda a: power(a, Fraction(1, 2)),
    "max": lambda a, b: a if inexact(a) > inexact(b) else b,
    "min": lambda a, b: a if inexact(a) < inexact(b) else b,
    "ind": lambda holds: Fraction(int(holds)),
    "Phi_inv": lambda p: mp.sqrt(2) * mp.erfinv(2 * inexact(p) - 1),
}
OPERATORS = {
    ast.Add: arithmetic(operator.add),
    ast.Sub: arithmetic(operator.sub),
    ast.Mult: arithmetic(operator.mul),
    ast.Div: divide,
    ast.Pow: power,
}
SIGNS = {
    ast.Lt: [-1],
    ast.LtE: [-1, 0],
    ast.Gt: [1],
    ast.GtE: [0, 1],
    ast.Eq: [0],
    ast.NotEq: [-1, 1],
}


def evaluate(text, point):
    text = text.replace("^", "**")

    def visit(node, point):
        match node:
            case ast.Constant():
                return Fraction(text[node.col_offset : node.end_col_offset])
            case ast.Name(name):
                return mp.pi() if name == "pi" else point[name]
            case ast.UnaryOp(_, operand):
                return -visit(operand, point)
            case ast.BinOp(left, op, right):
                return OPERATORS[type(op)](visit(left, point), visit(right, point))
            case ast.Compare(left, [op], [right]):
                return sign(visit(left, point), visit(right, point)) in SIGNS[type(op)]
            case ast.Call(ast.Name("sum"), [body, index, *ends]):
                first, last = (visit(end, point) for end in ends)
                if not all(isinstance(end, Fraction) and abs(end) < 500 for end in (first, last)):
                    raise TooClose
                if first % 1 or last % 1:
                    raise NoValue
                total = Fraction(0)
                for k in range(int(first), int(last) + 1):
                    total = OPERATORS[ast.Add](total, visit(body, {**point, index.id: Fraction(k)}))
                return total
        return FUNCTIONS[node.func.id](*(visit(arg, point) for arg in node.args))

    return visit(ast.parse(text, mode="eval").body, point)


def is_true(text, point):
    """True, False, or None where this evaluator cannot tell."""
    if text.endswith(" integer"):
        value = point.get(text.split()[0], Fraction(0))
        return isinstance(value, Fraction) and value.denominator == 1
    try:
        return evaluate(text, point)
    except NoValue:
        return False
    except TooClose:
        return None


SHAPES = [
    *("({} + {})", "({} - {})", "({}*{})", "({}/{})", "({})^2", "({})^3", "max({}, {})"),
    *("min({}, {})", "abs({})", "sqrt({})", "exp({})", "log({})", "Phi({})", "({})^({})"),
    *("ind({} < {})", "(-{})", "({} + {})", "({}*{})"),
]
# Laws that hold everywhere, on part of the line, or nearly.
LAWS = """
(A + B)^2 == A^2 + 2*A*B + B^2; A/A == 1; A*B/B == A; (A^2 - B^2)/(A - B) == A + B
sqrt(A^2) == A; sqrt(A^2) == abs(A); sqrt(A)^2 == A; sqrt(A*B) == sqrt(A)*sqrt(B)
log(A*B) == log(A) + log(B); log(A^2) == 2*log(A); exp(log(A)) == A; log(exp(A)) == A
exp(A + B) == exp(A)*exp(B); (A^B)^2 == A^(2*B); (A^2)^B == A^(2*B); A^B*A == A^(B + 1)
(A^3)^(1/3) == A; A^0 == 1; 0^A == 0; (A*B)^n == A^n*B^n; (-1)^n*A^n == (-A)^n; A^n >= 0
max(A, B) + min(A, B) == A + B; max(A - B, 0) == (A - B)*ind(A > B); abs(A*B) == abs(A)*B
ind(A < B) + ind(B < A) == 1; ind(A <= B) + ind(B < A) == 1; max(A, B) >= (A + B)/2
exp(A) >= 1 + A; log(A) <= A - 1; log(1 + A) >= A/(1 + A); A^2 + B^2 >= 2*A*B; A + 1/A >= 2
sqrt(A*B) <= (A + B)/2; sqrt(A + B) <= sqrt(A) + sqrt(B); abs(A + B) <= abs(A) + abs(B)
Phi(A) + Phi(-A) == 1; Phi(A) <= Phi(A + B); phi(A) >= A*Phi(-A); erf(A) <= 2*A; A*Phi(A) >= -1
exp(A) >= 1 + A + A^2/2; A*log(A) >= A - 1; (1 + A)^n >= 1 + n*A; A^B <= 1 + B*(A - 1)
exp((A + B)/2) <= (exp(A) + exp(B))/2; 1/A <= 1/B; A^2 <= A; A <= B; A == B; A != B; A >= 0
sum(A, k, 1, n) == n*A; sum(k*A, k, 1, n) == A*n*(n + 1)/2; sum(A^k, k, 1, n) >= 0
sum(A^k, k, 0, n - 1)*(1 - A) == 1 - A^n; sum(1/(k + A), k, 1, n) <= n; sum(max(k, A), k, n, 2) > 0
""".strip()
MUTATIONS = [
    (">=", ">"),
    ("<=", "<"),
    ("==", ">="),
    (" + ", " - "),
    ("2", "3"),
    (" ==", " + 1e-20 =="),
]
BOUNDS = ["{} > 0", "{} >= 0", "{} > 1", "{} < 1", "{} != 0", "{} <= 2", "{} >= -1", "{} < 0"]
VALUES = [
    Fraction(v)
    for v in [
        "0",
        "1",
        "-1",
        "2",
        "-2",
        "1/2",
        "-1/2",
        "3",
        "1/10",
        "7/3",
        "1/1000",
        "-1/1000",
        "20",
        "-20",
        "999/1000",
    ]
]


def formula(rng, depth):
    if depth == 0:
        return rng.choice(["x", "x", "x", "y", "y", "1", "2", "(1/2)", "0"])
    return rng.choice(SHAPES).format(*(formula(rng, rng.randrange(depth)) for _ in "ab"))


def claim_and_assumptions(seed):
    rng = random.Random(seed)
    claim = rng.choice(LAWS.replace("\n", "; ").split("; "))
    if rng.random() < 0.25:
        claim = claim.replace(*rng.choice(MUTATIONS), 1)
    for letter in "AB":
        claim = claim.replace(letter, f"({formula(rng, rng.choice([0, 1, 1, 2, 3]))})")
    assumptions = [
        rng.choice(BOUNDS[: rng.choice([1, 8])]).format(v) for v in "xy" if rng.random() < 0.8
    ]
    if rng.random() < 0.25:
        assumptions.append(
            f"{formula(rng, 1)} {rng.choice(['<', '<=', '==', '!='])} {formula(rng, 1)}"
        )
    return claim, [*assumptions, "n integer", *rng.choice([[], ["n >= 0"], ["n >= 1"]])]


def points(assumptions):
    for number, (x, y) in enumerate((x, y) for x in VALUES for y in VALUES):
        point = {"x": x, "y": y, "n": Fraction([0, 1, 2, 3, -1, 6, -2][number % 7])}
        if all(is_true(assumption, point) for assumption in assumptions):
            yield point


def judge(claim, assumptions):
    try:
        verdict = ap.check(claim, assumptions)
    except ap.ActuproofError as error:
        assert "contradict" in str(error) or "limit" in str(error), (claim, assumptions)
        assert "limit" in str(error) or not any(points(assumptions)), (claim, assumptions)
        return "refused"
    assert "stopped" not in verdict.method, (claim, assumptions, verdict)
    if verdict.status == "proved":
        broken = [point for point in points(assumptions) if is_true(claim, point) is False]
        assert not broken, (claim, assumptions, broken[0])
    if verdict.status == "refuted":
        try:
            point = {
                name: evaluate(str(value), {}) for name, value in verdict.counterexample.items()
            }
        except TooClose:
            return "unchecked"
        assert all(is_true(part, point) is not False for part in assumptions), (claim, verdict)
        assert is_true(claim, point) is not True, (claim, assumptions, verdict)
        if verdict.hint and "integer" not in verdict.hint:
            hinted = points([*assumptions, verdict.hint])
            assert all(is_true(claim, point) is not False for point in hinted), (claim, verdict)
    return verdict.status


@pytest.mark.parametrize("first", range(0, COUNT, BATCH))
def test_verdicts_agree_with_evaluation(first):
    statuses = [judge(*claim_and_assumptions(seed)) for seed in range(first, first + BATCH)]
    assert {"proved", "refuted"} <= set(statuses)
