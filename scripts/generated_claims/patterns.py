"""What generated claims are made of. To cover something new, add lines.

Each line is Python in the derivation language. In a claim, these stand for a choice from the table
of that name, the same choice wherever they recur:

    A, B      numbers            F(t), G(t)   formulas in t        H(t), J(t)   payoffs
    LO, HI    ends of a range    M, N         whole numbers        AT           a place for a limit
    L         a probability      R            a power              D            a deductible

The variables are x, y, t (real) and n, k, j (whole), with random domains. Any may be free in one
place and bound in another. X, Y, the draws Z(k), the count K and the compound sum S have random
laws; u is any function, and q, w and C are tables.
`name(f)` defines a quantity, and `lemma(statement, assumption...)` states a claim to use.
"""


def lines(text: str) -> list[str]:
    return [part.strip() for line in text.strip().splitlines() for part in line.split(";")]


CHOICES = {
    "A B": lines("""
        x; x; x; y; y; n; k; one; 2*one; one/2; 0*one; -one; x + 1; x - y; x*y; -x; x**2; 1/x
        Abs(x); Max(x, 0); exp(-x); sqrt(x); log(x); n/2; 1/(n + 1); ind(x > y); name(x + y); E(X)
        Var(X); Sum(k, (k, 1, n)); Sum(x**k, (k, 0, 2)); Integral(x, (x, 0, y)); diff(x**2*y, x)
        limit(x + y, x, 0); name(x*n).at(x=n); E(Max(X, x)); name(Sum(k*x, (k, 1, n))).at(x=k)
    """),
    "F G": lines("""
        t; t; t**2; t**3; one; x; x*t; t + y; t - n; t*k; 1/t; 1/t**2; 1/(t + x); 1/(t*(t + 1))
        1/(1 + t**2); x**t; t**x; t*x**t; (-one)**t; (-one)**t/t; (one/2)**t; exp(-t); exp(x*t)
        t*exp(-x*t); exp(-t**2); sqrt(t); 1/sqrt(t); log(t); t*log(t); log(t**2); Abs(t); t*Abs(t)
        Abs(t - x); t/Abs(t); Max(t - x, 0); Min(t, y); ind(t > x); ind(t <= n); ind(Eq(t, 2))
        Phi(t); phi(t); t*phi(t); (exp(t) - 1)/t; t/(t + x); (t**2 - x**2)/(t - x); u(t); floor(t)
        t - floor(t); floor(t)/t; 0**t; floor(t + 0**t); ind(t > 12); 1/(t*log(t)); t**(x - 2)
        Product(2, (j, 1, floor(t)))/2**t; Sum(j, (j, 1, t + one/2))/t**2; (-one)**floor(t); t/t
        Piecewise((t, t < x), (y, t >= x)); Piecewise((one, t > 0)); name(x**2).at(x=t)
        Sum(j*t, (j, 1, n)); Sum(j, (j, 1, t)); Integral(y, (y, 0, t)); E(X*t); diff(y*t**2, y)
        limit(t*y, y, 1); name(Integral(x*y, (y, 0, 1))).at(x=t); name(E(X*x)).at(x=t)
    """),
    "H J": lines("""
        t; t; t; t**2; t**2; t**3; one; x*t + y; (t - x)**2; exp(t); exp(x*t); Max(t - x, 0); Abs(t)
        Min(t, y); ind(t > x); ind(t <= 0); t*ind(t < y); ind(Eq(t, 0)); 1/t; t/t; log(t); sqrt(t)
        1/(t - x); 1/t**2; t*exp(t**2/2); (t - E(t))/Y; t*exp(Y**2); exp(t*Y); 0*t; t/(t**2 + Y**2)
        Phi(t); exp(t**2/2); exp(-t**2); t*Y; t + Y; t - E(t); t*Z(1); name(x**2).at(x=t); u(t)
        Sum(t*k, (k, 1, n)); Integral(y, (y, 0, t)); name(E(X*x)).at(x=t); Min(t, oo); 1/(1 + t**2)
    """),
    "M N": lines("n; n; n; n + 1; n - 1; 2*n; k; 0*one; one; one; 2*one; 3*one; -one; -n; j"),
    "LO": lines("0; 0; 0; 1; -1; x; y; -oo; -x; n"),
    "HI": lines("1; 1; 2; x; x; y; oo; oo; x + 1; 0"),
    "AT": lines("0; 0; 1; x; y; oo; oo; -oo"),
    "L": lines("one/2; 9*one/10; one/4; one/3; 2*one/3; y; y; 0*one; one"),
    "R": lines("1; 2; 2; 3; -1; one/2; -one/2; x; n; 0"),
    "D": lines("x; x; y; one; one; 2*one; one/2; 0*one; -one; n; s"),
}
TABLE_CHOICES = {
    "F G": lines("""
        q[t]; q[t]; 1 - q[t]; 1 - q[n + t]; w[t]; q[t]*w[t]; 1/(1 + w[t]); q[t + 1]/q[t]; q[t]**2; t
        x**t*q[t]; C[t, j]; C[n, t]; C[t, t]; q[2*t]; q[n - t]; q[t/2]; Max(q[t] - x, 0); q[k]; x
        Product(1 - q[j], (j, 0, t - 1)); Sum(w[k], (k, 1, t)); log(w[t]); ind(q[t] > 0); t - 2
        name(q[n]).at(n=t); name(Sum(q[k], (k, 1, n))).at(q=w, n=t); w[t] - w[t - 1]; (t + 1)/t
    """),
}
LAWS = lines("""
    Normal(0, 1); Normal(x, s); Normal(x, s); Normal(1, 2); Normal(0, y); LogNormal(0, 1)
    LogNormal(x, s); LogNormal(0, s); Bernoulli(one/3); Bernoulli(y); AnyLaw(x, s); AnyLaw(0, 1)
    ChiSquared(3); ChiSquared(s); ChiSquared(1)
""")
# For Y and Z, which may depend on X.
LATER_LAWS = lines("""
    Normal(X, s); Normal(X, 1); Normal(X, 1); AnyLaw(X, 1); Normal(0, X); Normal(log(X), 1)
    AnyLaw(1/X, 1)
""")
COUNTS = lines("""
    Poisson(s); Poisson(2); Binomial(n, y); Binomial(3, one/3); Geometric(s); Geometric(1)
    NegativeBinomial(2, s); NegativeBinomial(s, 1); Bernoulli(y); Bernoulli(one/2)
""")
LOSS_LAWS = COUNTS + lines("""
    Exponential(s); Exponential(1); Exponential(x); Gamma(s, 2); Gamma(2, s); InverseGamma(s, 1)
    InverseGamma(2, s); Pareto(s, 1); Pareto(1, s); Pareto(2, 3); Pareto(3, s); Weibull(s, 1)
    SingleParameterPareto(s, 1); SingleParameterPareto(2, s); Weibull(2, s); Weibull(one/2, 1)
    Burr(2, s, 1); Burr(s, 2, 3); LogLogistic(s, 1); LogLogistic(2, s); InverseGaussian(s, 2)
    Beta(s, 2); Beta(one/2, one/2); Uniform(0, s); Uniform(-1, 1); Uniform(x, y); Normal(x, s)
    LogNormal(0, s); ChiSquared(s); AnyLaw(x, s)
""")
MIXED_LAWS = lines("""
    Poisson(X); Poisson(X); Exponential(X); Exponential(1/X); Uniform(0, X); Bernoulli(X)
    Binomial(2, X); Binomial(X, one/2); Gamma(2, X); Gamma(X + 1, 1); Normal(X, 1); Pareto(X, 1)
""")
DOMAINS = {
    "x": lines("; ; above=0; above=0; at_least=0; above=0, below=1; at_least=1; below=0"),
    "y": lines("; above=0; above=0; at_least=0, at_most=1; above=x; at_least=0, at_most=x"),
    "s": lines("above=0; above=0; at_least=0"),
    "n": lines("; at_least=0; at_least=0; at_least=1; at_least=1; at_least=2"),
    "k": lines("; ; at_least=1; at_least=1, at_most=n; at_least=0"),
    "j": lines("; ; at_least=1; at_least=0, at_most=k"),
    "t": lines("; ; ; above=0; at_least=0, at_most=x; at_least=0, at_most=n; below=0"),
    "q": lines("; at_least=0, at_most=1; at_least=0, at_most=1; above=0, below=1; at_most=x"),
    "w": lines("; above=0; above=0; above=-1; at_least=0; at_least=1; integer=True"),
    "C": lines("indices=2; indices=2, above=0; indices=2, at_least=-1, at_most=1"),
}
TABLE_ASSUMPTIONS = lines("""
    every("q[*] <= w[*]"); every("q[*] > 0"); every("w[*] <= x"); every("C[*, *] >= 0"); q[n] < 1
    every("q[*] + w[*] = 1"); q[1] > 0; w[k] > 1; every("q[*] <= q[0]"); Sum(w[k], (k, 1, n)) > 0
""")
ASSUMPTIONS = lines("x > 0; x < 1; x >= y; y > 0; n >= 1; n <= 3; k <= n; t > 0; k > 0; Eq(x, 1)")
# Each turns a claim that is true, or true on part of the line, into a near miss.
MUTATIONS = [
    (">=", ">"),
    ("<=", "<"),
    (" + ", " - "),
    (" + 1", ""),
    (" - 1", ""),
    ("2", "3"),
    ("(k, 1,", "(k, 0,"),
    ("(k, 1,", "(k, 2,"),
    ("Z(2)", "Z(1)"),
    ("Y", "X"),
    ("j", "k"),
    ("t", "x"),
    ("Var", "E"),
    ("A", "B"),
    ("F", "G"),
    ("M", "N"),
    ("q", "w"),
    ("Sum", "Product"),
    ("TVaR", "VaR"),
    ("Max", "Min"),
    (" > ", " >= "),
    ('"+"', '"-"'),
]

SUMS = """
    Eq(Sum(F(k + 1) - F(k), (k, M, N)), F(N + 1) - F(M))
    Eq(Sum(F(k) + A*G(k), (k, M, N)), Sum(F(j), (j, M, N)) + A*Sum(G(k), (k, M, N)))
    Eq(Sum(F(k), (k, 1, n + 1)), Sum(F(k), (k, 1, n)) + F(n + 1))
    Eq(Sum(F(k), (k, 1, M)) + Sum(F(k), (k, M + 1, N)), Sum(F(k), (k, 1, N)))
    Eq(Sum(F(k + 1), (k, M, N)), Sum(F(k), (k, M + 1, N + 1)))
    Eq(Sum(A, (k, M, N)), A*(N - M + 1)); Eq(Sum(A**k, (k, 0, N))*(1 - A), 1 - A**(N + 1))
    Eq(Sum(Sum(F(k)*G(j), (j, 1, M)), (k, 1, N)), Sum(F(k), (k, 1, N))*Sum(G(k), (k, 1, M)))
    Eq(Sum(Sum(F(j), (j, 1, k)), (k, 1, n)), Sum((n - k + 1)*F(k), (k, 1, n)))
    Eq(Sum(Sum(k, (k, 1, k)), (k, 1, N)), N*(N + 1)*(N + 2)/6)
    Eq(Sum(F(k)*ind(Eq(k, M)), (k, 1, N)), F(M)); Sum(F(k)**2, (k, M, N)) >= 0
    Sum(F(k), (k, 1, N)) <= Sum(Abs(F(k)), (k, 1, N)); Sum(F(k), (k, 1, n)) <= n*F(n)
    Eq(Sum(F(k) - F(k + 1), (k, 1, oo)), F(one)); Eq(Sum(A**k, (k, 0, oo)), 1/(1 - A))
    Sum(F(k)**2, (k, 1, oo)) >= 0; Eq(Sum(F(k), (k, 1, oo)), F(one) + Sum(F(k), (k, 2, oo)))
    Eq(recursion(A, lambda p: p + F(k), k, N), A + Sum(F(k), (k, 1, N)))
    Eq(recursion(A, lambda p: p*B, k, N), A*B**N); recursion(A, lambda p: Max(p, F(k)), k, n) >= A
"""
CALCULUS = """
    Eq(Integral(diff(F(t), t), (t, LO, HI)), limit(F(t), t, HI) - limit(F(t), t, LO))
    Eq(Integral(diff(F(t), t), (t, A, B)), F(B) - F(A))
    Eq(diff(Integral(F(t), (t, LO, x)), x), F(x))
    Eq(Integral(F(t), (t, LO, A)) + Integral(F(t), (t, A, HI)), Integral(F(t), (t, LO, HI)))
    Eq(Integral(F(t) + G(t), (t, 0, HI)), Integral(F(t), (t, 0, HI)) + Integral(G(t), (t, 0, HI)))
    Integral(F(t)**2, (t, LO, HI)) >= 0; Eq(Integral(F(t) - F(-t), (t, -HI, HI)), 0)
    Eq(Integral(A*F(A*t), (t, 0, 1)), Integral(F(t), (t, 0, A))); Eq(Integral(A, (x, 0, B)), A*B)
    Eq(Integral(Integral(F(y), (y, 0, t)), (t, 0, 1)), Integral((1 - t)*F(t), (t, 0, 1)))
    Eq(diff(Integral(F(t*x), (t, 0, 1)), x), Integral(diff(F(t*x), x), (t, 0, 1)))
    Eq(Integral(exp(-A*t), (t, 0, oo)), 1/A); Eq(Integral(t**A, (t, 0, 1)), 1/(A + 1))
    Eq(limit(F(t), t, A), F(A)); Eq(limit(F(t) - F(t), t, AT), 0); limit(F(t)**2, t, AT) >= 0
    Eq(limit(F(t)*G(t), t, AT), limit(F(t), t, AT)*limit(G(t), t, AT)); Eq(limit(F(t), t, AT), 0)
    Eq(limit(F(t), t, oo), limit(F(1/t), t, 0)); Eq(limit(F(n)/n, n, oo), 0)
    Eq(limit(F(t), t, AT), 1); Eq(limit(F(floor(t))/F(t), t, oo), 1)
    (y**2 > 0) | (Max(F(x/y), 1) >= 1); Eq(ind(F(x) > 0) + ind(F(x) <= 0), 1)
    Eq(limit(F(t), t, oo), limit(F(n), n, oo)); Eq(limit(F(t + one/2) - F(t), t, oo), 0)
    Eq(limit(2**t*Sum(2**(-k), (k, floor(t), oo))*F(t), t, oo), 2*limit(F(t), t, oo))
    Eq(limit(F(t) + G(t), t, AT), limit(F(t), t, AT) + limit(G(t), t, AT))
    Eq(Integral(floor(F(t)), (t, 0, 2)), floor(F(one/2)) + floor(F(3*one/2)))
    Eq(limit(limit(F(t*y), t, 0), y, AT), limit(limit(F(t*y), y, AT), t, 0))
    Eq(limit((F(x + t) - F(x))/t, t, 0), diff(F(x), x)); Eq(limit(A, x, 0), A); diff(F(x), x) >= 0
    Eq(diff(F(x)*G(x), x), diff(F(x), x)*G(x) + F(x)*diff(G(x), x)); Eq(diff(A, x), 0)
    Eq(diff(F(t), t).at(t=A), limit(diff(F(t), t), t, A))
    Eq(diff(F(x*y), x, y), diff(F(x*y), y, x))
    Eq(diff(Sum(F(k*x), (k, 1, N)), x), Sum(diff(F(k*x), x), (k, 1, N)))
    Eq(limit(Sum(F(k), (k, 1, n))/n, n, oo), limit(F(n), n, oo)); Eq(limit(F(t), t, A, "+"), F(A))
    Eq(limit(F(t), t, AT, "+"), limit(F(t), t, AT, "-"))
    Eq(limit(F(t), t, 0, "+"), limit(F(1/t), t, oo))
    Eq(limit(F(t), t, x, "-"), limit(F(x - t), t, 0, "+")); Eq(root(F(t) - F(A), (t, LO, HI)), A)
    root(F(t) - 1, (t, LO, HI)) >= 0; maximises(A, -(t - A)**2, t)
    maximises(A, -F(t - A)**2, t, (LO, HI)); maximises(1, F(t), t, (LO, 1))
"""
MOMENTS = """
    Eq(E(H(X) + A*J(Y)), E(H(X)) + A*E(J(Y))); Eq(E(H(X)*J(Y)), E(H(X))*E(J(Y))); Var(H(X)) >= 0
    Eq(Var(H(X)), E(H(X)**2) - E(H(X))**2); Eq(Var(H(X) + Y), Var(H(X)) + Var(Y)); Var(H(Y)) > 0
    Eq(Var(A*X + B), A**2*Var(X)); E(H(X)) >= H(E(X)); E(Max(H(X), A)) >= A; Eq(E(H(X) - H(X)), 0)
    Eq(E(Max(X - A, 0)) + E(Min(X, A)), E(X)); Eq(E(ind(X > A)) + E(ind(X < A)), 1); E(H(X)**2) > 0
    Eq(E(E(H(Y), given=[X])), E(H(Y))); Eq(E(E(H(X), given=[Y])), E(H(X))); Eq(E(H(X)), H(X))
    Eq(Var(Y), E(Var(Y, given=[X])) + Var(E(Y, given=[X]))); Var(X, given={Y: A}) <= Var(X)
    Eq(E(H(X), given={X: A}), H(A)); Eq(E(H(X), given={Y: A}), E(H(X))); H(X)**2 >= 0; X >= 0
    Eq(E(X*Y, given=[X]), X*E(Y, given=[X])); Eq(E(H(X)*E(J(X))), E(H(X))*E(J(X)))
    Eq(E(Sum(H(Z(k)), (k, 1, N))), N*E(H(Z(1)))); Eq(Var(Sum(Z(k), (k, 1, N))), N*Var(Z(1)))
    Eq(E(Z(M)*Z(N)), E(Z(1))*E(Z(2))); Eq(Var(Z(M) - Z(N)), 2*Var(Z(1)))
    Var(Sum(Z(k), (k, M, N))) > 0
    Eq(Var(Sum(F(k)*Z(k), (k, 1, n))), Var(Z(1))*Sum(F(k)**2, (k, 1, n))); Eq(Z(M), Z(N))
    Eq(Var(E(Z(1) + Z(2), given=[Z(1)])), Var(Z(1))); Eq(E(Z(M), given={Z(N): A}), E(Z(M)))
    Eq(E(Sum(Z(k), (k, 1, n))*Z(M)), n*E(Z(1))**2 + Var(Z(1))); Eq(E(H(Z(1))), E(H(Z(N))))
    Eq(E((X - E(X))*H(Y)), 0); Eq(E(X + H(Y) - H(Y)), E(X)); Eq(E(H(X) - H(-X)), 0)
    Eq(E(H(Y)*(Z(1) - Z(2))), 0); Eq(Sum(H(X) - H(X), (s, M, N)), 0)
    Eq(E(Sum(H(k*Y)*Z(k), (k, 1, n))*Sum(Z(k)/H(k*Y), (k, 1, n))), E(Sum(Z(k), (k, 1, n))**2))
    Eq(E((Phi(X) - one/2)*H(X)), 0); Eq(E((X - E(X))*H(Y - X)), 0); Eq(Var(diff(t*Z(t), t)), 1)
    Eq(limit(Z(t), t, A), Z(A)); Eq(P(X > E(X)), one/2); Eq(VaR(X + 0*A, L), VaR(X, L))
    Eq(diff(E(H(X)), x), E(diff(H(X), x))); Eq(limit(E(H(X)), s, 0), H(E(X).at(s=0)))
    Eq(E(Integral(t*H(X), (t, 0, 1))), Integral(t*E(H(X)), (t, 0, 1))); Eq(Var(X - X.at(x=y)), 0)
"""
NAMES = """
    Eq(name(F(x)).at(x=A), F(A)); Eq(name(Sum(F(k)*x, (k, 1, n))).at(x=k), k*Sum(F(k), (k, 1, n)))
    Eq(name(Sum(F(k), (k, 1, n))).at(n=N), Sum(F(j), (j, 1, N))); name(Sum(F(k)**2, (k, 1, n))) > 0
    Eq(Sum(name(Sum(k, (k, 1, n))).at(n=k), (k, 1, N)), N*(N + 1)*(N + 2)/6)
    Eq(name(x - y).at(x=y, y=x), y - x); Eq(name(Integral(t*x, (t, 0, 1))).at(x=t), t/2)
    Eq(E(name(E(X*y)).at(y=X)), E(X)**2); Eq(Var(name(Sum(Z(k), (k, 1, n))).at(n=N)), N*Var(Z(1)))
    Eq(name(E(Min(X, y))).at(y=oo), E(X)); Eq(name(F(x)).at(x=oo), limit(F(t), t, oo))
    Eq(name(Integral(F(t), (t, 0, x))).at(x=oo), Integral(F(t), (t, 0, oo)))
    name(F(x)).at(x=A) >= 0; Eq(diff(name(F(x)).at(x=x*y), y), x*diff(F(t), t).at(t=x*y))
    Eq(limit(name(F(t)), t, AT), 0); name(Abs(x), closed_form=x).at(x=A) >= A
    Eq(name(x/x, closed_form=one).at(x=A), 1)
    Eq(name(Sum(k, (k, 1, n)), closed_form=n*(n + 1)/2).at(n=N), N*(N + 1)/2)
    Eq(Sum(name(Max(n, 0), closed_form=n).at(n=k), (k, M, N)), Sum(k, (k, M, N)))
"""
# A claim, then what it may use.
LEMMAS = """
    F(A) >= 0, lemma(F(x) >= 0).at(x=A); F(A) > 0, lemma(F(x) > 0, x > 1).at(x=A)
    Sum(F(k), (k, M, N)) >= 0, lemma(F(k) >= 0); Sum(F(k), (k, 1, N)) > 0, lemma(k > 0, k >= 1)
    Sum(1/j, (j, 1, n)) < 3, lemma(Eq(limit(n - t, t, n), 0), n >= 1)
    E(H(X)) >= 0, lemma(H(X) >= 0, X > 0); Integral(F(t), (t, LO, HI)) >= 0, lemma(F(t) >= 0, t > 0)
    Eq(Sum(F(k), (k, 1, N)), N*F(N)), lemma(Eq(Sum(F(k), (k, 1, n)), n*F(n)), Eq(n, 1)).at(n=N)
    E(H(X.at(x=A))) > 0, lemma(E(H(X)) > 0).at(x=A)
    Eq(limit(F(t), t, 0), 1), lemma(Eq(F(t), 1), t > 0)
"""
TABLES = """
    Eq(Product(F(k), (k, 1, M))*Product(F(k), (k, M + 1, N)), Product(F(j), (j, 1, N)))
    Eq(Product(F(k + 1)/F(k), (k, M, N)), F(N + 1)/F(M)); Product(F(k), (k, M, N)) >= 0
    Eq(Product(F(k)*G(k), (k, M, N)), Product(F(k), (k, M, N))*Product(G(k), (k, M, N)))
    Eq(Product(F(k), (k, 1, n + 1)), Product(F(k), (k, 1, n))*F(n + 1))
    Product(F(k), (k, M, N)) <= 1; Eq(Product(A*F(k), (k, 1, N)), A**N*Product(F(k), (k, 1, N)))
    Product(F(k), (k, 1, n)) > 0
    Eq(Sum(Product(1 - F(j), (j, 0, k - 1))*F(k), (k, 0, N)), 1 - Product(1 - F(j), (j, 0, N)))
    Eq(Sum(F(k)/Product(1 + F(j), (j, 1, k)), (k, 1, N)), 1 - 1/Product(1 + F(j), (j, 1, N)))
    Eq(log(Product(F(k), (k, 1, N))), Sum(log(F(k)), (k, 1, N))); Sum(F(k), (k, M, N)) >= F(M)
    Product(1 - F(k), (k, 1, n)) >= 1 - Sum(F(k), (k, 1, n)); Sum(F(k), (k, 1, N)) <= N
    Eq(Sum(F(k + 1) - F(k), (k, M, N)), F(N + 1) - F(M))
    Sum(F(k), (k, M, N)) <= Sum(G(k), (k, M, N))
    Eq(Sum(F(k + 1), (k, M, N)), Sum(F(k), (k, M + 1, N + 1))); Sum(F(k), (k, M, N)) > 0
    Eq(Sum(F(N + 1 - k), (k, 1, N)), Sum(F(k), (k, 1, N)))
    Eq(Sum(F(k), (k, M, N)), Sum(F(k), (k, 1, N)))
    Eq(Sum(Sum(F(j), (j, k, N)), (k, 1, N)), Sum(j*F(j), (j, 1, N))); F(M) <= G(N); Eq(F(M), F(N))
    Eq(Sum(Sum(C[k, j], (j, 1, M)), (k, 1, N)), Sum(Sum(C[k, j], (k, 1, N)), (j, 1, M)))
    Eq(Sum(Sum(C[k, j], (j, 1, k)), (k, M, N)), Sum(Sum(C[k, j], (k, j, N)), (j, 1, N)))
    Sum(F(k)*G(k), (k, M, N))**2 <= Sum(F(k)**2, (k, M, N))*Sum(G(k)**2, (k, M, N))
    Sum(F(k), (k, 1, N))**2 <= N*Sum(F(k)**2, (k, 1, N))
    Sum(F(k)**2, (k, 1, N)) <= Sum(F(k), (k, 1, N))**2
    Eq(Sum(F(k)/Sum(F(j), (j, 1, N)), (k, 1, N)), 1)
    Product(F(k), (k, 1, N + 1)) <= Product(F(k), (k, 1, N))
    Product(F(k), (k, M, N)) <= Product(G(k), (k, M, N))
    Eq(Sum(F(k)*ind(Eq(k, M)), (k, 1, N)), F(M))
    Eq(recursion(A, lambda p: p*F(k), k, N), A*Product(F(k), (k, 1, N)))
    Eq(limit(F(n)/n, n, oo), 0)
    Eq(diff(Sum(x**k*F(k), (k, 0, N)), x), Sum(k*x**(k - 1)*F(k), (k, 1, N)))
    Sum(F(k)/2**k, (k, 1, oo)) <= 1; Eq(F(M), F(N)) | (F(x/y) > 0) | (y**2 > 0)
    Sum(w[k], (k, 1, N)) >= 0, lemma(Sum(q[k], (k, 1, n)) >= 0, every("q[*] >= 0")).at(q=w, n=N)
"""
LOSSES = """
    Eq(P(X > D) + P(X < D), 1); P(X <= D) <= 1; P(X > D) > 0; Eq(P(Eq(X, D)), 0); P(Y <= D) < 1
    Eq(E(Min(X, D)) + E(Max(X - D, 0)), E(X)); E(Min(X, D)) <= D; E(X**R) > 0; E(Y**R) >= E(Y)**R
    Eq(E(X - D, given=X > D)*P(X > D), E(Max(X - D, 0))); E(X, given=X > D) > D; E(exp(D*X)) >= 1
    Eq(P(X > D + 1, given=X > D), P(X > 1)); P(X >= D)*D <= E(X); Var(X, given=X <= D) >= 0
    Eq(E(Min(X, D)), Integral(P(X > t), (t, 0, D))); Eq(E(X), Sum(P(X > k), (k, 0, oo)))
    Eq(Sum(P(Eq(X, k)), (k, 0, N)), P(X <= N)); diff(P(X <= x), x) >= 0
    Eq(limit(E(Min(X, t)), t, oo), E(X)); Eq(Var(H(X)), E(H(X)**2) - E(H(X))**2)
    Eq(E(H(X) - H(X)), 0); E(H(X)) >= H(E(X)); Var(Y) > 0; Eq(E(X + D*Y), E(X) + D*E(Y))
    Eq(E((X - E(X))*Y**R), 0); Eq(E(X**R*(Z(1) - Z(2))), 0); Eq(E(X + 0*Y), E(X))
    Eq(E(S - S + K), E(K)); Var(X, given=X < D) >= 0; Eq(Var(X, given=X > D), 0)
    Eq(E(X/Y), E(X)*E(1/Y)); P(Y >= 0) <= 1; Eq(E(Min(X, Y + oo)), E(X)); Eq(P(Y < oo), 1)
    Eq(Sum(P(X < oo), (s, M, N)), N - M + 1); E(X, given={Z(Z(1) + 1): 1}) >= 0
    Eq(Cov(X, Y), 0); Eq(Cov(X, X + Y), Var(X) + Cov(X, Y)); X > 0; Y >= 0
    Eq(E(E(Y, given=[X])), E(Y)); Eq(Var(Y), E(Var(Y, given=[X])) + Var(E(Y, given=[X])))
    Eq(E(X, given={Y: D}), E(X)); E(X, given={Y: D}) > 0; Eq(E(Y, given=X > D), E(Y))
    Cov(X, H(X)) >= 0; Eq(P(X <= VaR(X, L)), L); P(X <= VaR(X, L)) >= L; TVaR(X, L) >= VaR(X, L)
    TVaR(X, L) >= E(X); Eq(VaR(D*X + 1, L), D*VaR(X, L) + 1); Eq(VaR(H(X), L), H(VaR(X, L)))
    Eq(VaR(-X, L), -VaR(X, 1 - L)); Eq(TVaR(X, L), E(X, given=X > VaR(X, L)))
    Eq(TVaR(D*X, L), D*TVaR(X, L)); VaR(Y, L) > 0; Eq(VaR(Min(X, D), L), Min(VaR(X, L), D))
    TVaR(X + Y, L) <= TVaR(X, L) + TVaR(Y, L); Eq(E(S), E(K)*E(Y))
    Eq(Var(S), E(K)*Var(Y) + Var(K)*E(Y)**2); Eq(P(Eq(S, 0)), P(Eq(K, 0))); S >= 0
    Eq(E(S, given={K: N}), N*E(Y)); Eq(Cov(S, K), Var(K)*E(Y)); Eq(Cov(S, Y), 0); E(S**R) > 0
    Eq(E(Sum(Z(k), (k, 1, K))), E(K)*E(Z(1))); Eq(Var(Sum(Z(k), (k, 1, N))), N*Var(Z(1)))
    Eq(P(Max(Z(1), Z(2)) <= D), P(Z(1) <= D)**2); Eq(P(Z(1) < Z(2)), one/2); E(D**K) <= 1
    Eq(Integral(t**(x - 1)*exp(-D*t), (t, 0, oo)), gamma(x)/D**x); Eq(gamma(A + 1), A*gamma(A))
    Eq(Integral(t**(x - 1)*(1 - t)**(y - 1), (t, 0, D)), beta(x, y)*betainc(x, y, D))
    Eq(Sum(binomial(N, k)*D**k, (k, 0, N)), (1 + D)**N)
    Eq(Sum(D**k/factorial(k), (k, M, oo)), exp(D))
    Eq(Sum(binomial(k + N, k)*D**k, (k, 0, oo)), (1 - D)**(-N - 1))
    Eq(gammainc(x, gammaincinv(x, L)), L)
"""
# Each with its share of the claims.
GROUPS = [(SUMS, 3), (CALCULUS, 4), (MOMENTS, 3), (NAMES, 2), (LEMMAS, 1), (TABLES, 3), (LOSSES, 4)]
