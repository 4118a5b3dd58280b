"""The refusal of an integral or a root, which says in which output and at which point it lies."""

from .exact import UnsettledError


class EstimateError(UnsettledError):
    """On its way up it learns the output's position and name, and the point's index."""

    def __init__(self, reason: str, formula: str, point: str) -> None:
        super().__init__(reason, formula, point)
        self.reason, self.formula, self.point = reason, formula, point
        self.output, self.name, self.index = 0, "", 0

    def __str__(self) -> str:
        place = f" at {self.point}" if self.point else ""
        if self.name:
            return f"{self.name} cannot be computed{place}. {self.reason}"
        return f"{self.reason} This is in {self.formula}{place}."
