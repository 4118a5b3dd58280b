"""The reading must not call idle what the verdict rests on."""

import actuproof as ap


def test_a_borrowed_severity_has_an_effect():
    laws = "S ~ Compound(N, X); N ~ Poisson(m); X ~ Exponential(t)"
    assert "no effect" not in ap.check("E(S) = m*t", laws, examine=False).read_as
    assert "X ~ Exponential(t)" in ap.check("E(N) = m", laws, examine=False).read_as


def test_the_law_of_an_unused_name_still_restricts_its_parameters():
    reading = ap.check("b > 0", "X ~ Uniform(a, b); a > 0").read_as
    assert "a < b (implied by the law of X)" in reading and "no effect" not in reading


def test_a_table_is_not_called_a_constant():
    assert ap.check("q[x] <= 1", "q[*] <= 1; x integer").read_as.splitlines()[1:3] == [
        "Tables, with any entries that the assumptions allow: q.",
        "Constants, at any values that the assumptions allow: x.",
    ]


def test_a_negated_assumption_on_all_entries_is_explained():
    assert "entry by entry" in ap.check("q[1] <= 0", "not q[*] > 0").read_as
    assert "entry by entry" not in ap.check("q[1] <= 0", "q[*] <= 0").read_as
