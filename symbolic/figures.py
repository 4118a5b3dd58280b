"""Figures as declarations. What a panel does not vary stands at its example value."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Curve:
    """The formula `y`, drawn against `x` or else against the panel's variable."""

    y: Any
    label: str = ""  # plain text; by default the formula's own notation
    x: Any = None
    style: str = "solid"  # or dashed, dotted, dashdot


@dataclass(frozen=True)
class Lines:
    """Curves (or plain formulas) as the variable `over` runs through `span`."""

    curves: Sequence[Any]
    over: Any
    span: tuple[Any, Any]
    at: Mapping[Any, Any] = field(default_factory=dict)
    title: str = ""
    x_label: str = ""
    y_label: str = ""
    marks: Sequence[Any] = ()  # formulas whose values get a labelled vertical line
    points: Mapping[str, tuple[Any, Any]] = field(default_factory=dict)  # label: (x, y)
    x_limits: tuple[float, float] | None = None
    y_limits: tuple[float, float] | None = None


@dataclass(frozen=True)
class Bars:
    """For each label, a bar that stacks the values of its formulas."""

    stacks: Mapping[str, Sequence[Any]]
    title: str = ""
    y_label: str = ""
    y_limits: tuple[float, float] | None = None


@dataclass(frozen=True)
class Figure:
    name: str
    caption: str
    panels: tuple[Lines | Bars, ...]
    source: str = ""
