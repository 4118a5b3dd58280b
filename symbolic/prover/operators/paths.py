"""A statement about every path is one about plain variables that range over the laws' supports."""

from collections.abc import Collection

from ...substitution import names_in, substitute
from ...term import Function, Term, domain, var
from ..context import Context
from .randomness import replace_randoms


class Paths:
    """Gives each random variable a plain one, and each sequence of draws a function."""

    def __init__(self, taken: Collection[str] = ()) -> None:
        self.taken = set(taken)
        self.supports: list[Term] = []
        self.faithful = True  # whether every choice of the plain variables is a possible path
        self._names: dict[tuple[str, Term], str] = {}

    def __call__(self, random: Term) -> Term:
        law, *index = random.args
        if (random.name, law) not in self._names:
            name = random.name
            while name in self.taken:
                name, self.faithful = name + "'", False
            self.taken.add(name)
            self._names[random.name, law] = name
        name = self._names[random.name, law]
        if not index:
            self.supports += [substitute(part, {random: var(name)}) for part in domain(random)]
            return var(name)
        self.faithful &= law.op != "Bernoulli"
        positive = ((0, "gt"),) if law.op in ("LogNormal", "ChiSquared") else ()
        return Term("call", (index[0],), Function(name, signs=positive))


def on_every_path(body: Term, names: Collection[str], context: Context) -> tuple[Term, Context]:
    calls = {
        node.name
        for part in (body, *context.assumptions)
        for node in part.walk()
        if node.op == "call"
    }
    paths = Paths(names_in(body, *context.assumptions) | calls)
    body = replace_randoms(body, names, paths)
    return body, context.assuming(*paths.supports)
