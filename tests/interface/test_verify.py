import subprocess
import sys
from pathlib import Path

import pytest

import actuproof as ap

ANNUITY = Path(__file__).parents[2] / "examples" / "life_annuity.py"
HEAD = """
from actuproof import Derivation, E, LogNormal, Max, Normal, root
d = Derivation("mine")
x = d.parameter("x", above=0, example=2)
"""


@pytest.fixture
def model(tmp_path):
    def write(*lines):
        (path := tmp_path / "mine.py").write_text(HEAD + "\n".join(lines), encoding="utf-8")
        return path

    return write


@pytest.mark.parametrize(
    ("arguments", "status", "word"),
    [
        (["min(A, L) <= L"], 0, "proved"),
        (["-x^2 <= 0"], 0, "proved"),
        (["x/x = 1"], 1, "x != 0"),
        (["x/x = 1", "--assume", "x > 0", "--explain"], 0, "Every term has a value"),
        (["x > 0", "--timeout", "1e-9"], 3, "time ran out"),
        (["x >"], 2, "column 4"),
        (["x > 0", "--assume", "x > 1", "--assume", "x < 0"], 2, "contradict"),
    ],
)
def test_check(cli, arguments, status, word):
    run = cli("check", *arguments)
    assert (run.status, word in run.out + run.err) == (status, True)


def test_check_json(cli):
    result = cli("check", "n^2 >= n", "--json").json
    assert (result["status"], result["counterexample"]) == ("refuted", {"n": "1/2"})


def test_a_users_file_verifies(cli):
    run = cli("verify", ANNUITY, "--json")
    claims = {claim["id"]: claim for claim in run.json["claims"]}
    assert (run.status, run.json["ok"]) == (0, True)
    assert claims["life_annuity.annuity.closed_form"]["status"] == "proved"
    misprint = claims["life_annuity.in_arrears"]
    assert (misprint["status"], misprint["erratum"]) == ("refuted", True)
    assert misprint["counterexample"].keys() == {"i", "q", "n"}


@pytest.mark.parametrize(
    ("line", "status", "word"),
    [
        ('d.claim("c", x > 1)', 1, "REFUTED"),
        ('d.claim("c", x > 1, conjecture=True)', 1, "conjecture REFUTED"),
        ('d.erratum("e", printed=x > -1, corrected=x > -2)', 1, "misprint PROVED"),
        ('d.published("T", 1 / (x + 1), "0.333")', 0, "matched"),
        ('d.published("T", 1 / (x + 1), "0.334")', 1, "DIFFERS"),
        ('d.published("T", 1 / (x + 1), "0.334", tolerance=0.001)', 0, "1 more within a tol"),
        ('d.published("T", 1 / (x + 1), "0.333", tolerance=0.001)', 0, "1 of 1 published"),
        ('d.published("T", x, "about 7", compared=True)', 0, "0 of 1 published figures matched, 1"),
        ('d.published("T", 1 / (x - 2), "about 7", compared=True)', 1, "DIFFERS"),
        ('d.published("T", x > 1, "large", compared=True)', 2, "Only a number"),
        ('d.published("T", 1 / (x - 2), "0")', 1, "DIFFERS"),
        ('t = d.variable("t"); d.published("T", root(t * t - x, (t, -9, 9)), "1")', 1, "DIFFERS"),
        ('d.claim("c", "gamma(x) > 0.885")', 3, "TESTED"),
        ('d.claim("c", "gamma(x) > 0.885", conjecture=True)', 0, "conjecture tested"),
        ('d.claim("c", x > -1, assume=x < 0)', 2, "mine.c: The assumptions contradict"),
        ('d.claim("c", x > -1, using="b"); d.claim("b", x > -2, using="c")', 2, "mine.c -> mine.b"),
        ('d.claim("cheap", x > -1, using="chep")', 2, "Did you mean 'cheap'"),
        ('d.claim("c", x == x)', 2, "line 5"),
    ],
)
def test_outcomes(cli, model, line, status, word):
    run = cli("verify", model(line))
    assert (run.status, word in run.out + run.err) == (status, True), run


def test_a_false_lemma_proves_nothing(model):
    lines = [
        'wrong = d.claim("wrong", "sin(x) > 1")',
        'd.claim("c", "sin(x) > 1/2", using=[wrong])',
    ]
    assert [r.verdict.status for r in ap.verify(model(*lines)).claims] == ["refuted", "refuted"]


def test_a_wrong_closed_form_gives_no_numbers(model):
    lines = [
        'X = d.random("X", "X", "", Normal(x, 1))',
        'd.define("m", "m", "", E(X**2), closed_form=x**2)',
    ]
    with pytest.raises(ap.ActuproofError, match="closed form of m differs"):
        ap.compile(ap.load(model(*lines))["m"])


def test_an_expectation_compiles_without_a_closed_form(model):
    lines = [
        'X = d.random("X", "X", "", LogNormal(0, 1))',
        'd.define("m", "m", "", E(Max(X - x, 0)))',
    ]
    assert ap.compile(ap.load(model(*lines))["m"])(x=1) == pytest.approx(0.88714297883500478, 1e-10)


def test_the_plugin_makes_a_test_of_each_claim(pytester):
    claims = 'd.claim("good", x > -1)\nd.claim("bad", x > 1)\nd.published("T", x, "2")'
    pytester.makepyfile(mine=HEAD + claims)
    named = pytester.runpytest_subprocess("mine.py")
    named.assert_outcomes(passed=2, failed=1)
    named.stdout.fnmatch_lines(["*mine.bad*", "*Counterexample: x = 1*"])
    pytester.makeini("[pytest]\nactuproof_files = mine.py")
    pytester.runpytest_subprocess().assert_outcomes(passed=2, failed=1)


def test_help_loads_nothing_heavy():
    script = (
        "import sys, actuproof, actuproof.cli.app as app; app.build();"
        "print(sorted({'sympy', 'numpy', 'pandas', 'z3', 'flint', 'llvmlite'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
