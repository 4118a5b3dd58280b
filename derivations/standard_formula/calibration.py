"""The figures of Delegated Regulation (EU) 2015/35, which are the European Union's.

The "2019" standard deviations are those of the consolidated text of 14 November 2024.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Segment:
    """A row of Annex II, with its standard deviations for gross premium risk and reserve risk."""

    number: int
    name: str
    title: str
    original: tuple[float, float]
    amended: tuple[float, float] | None = None


SEGMENTS = (
    Segment(1, "motor_vehicle_liability", "motor vehicle liability insurance", (0.1, 0.09)),
    Segment(2, "other_motor", "other motor insurance", (0.08, 0.08)),
    Segment(
        3, "marine_aviation_transport", "marine, aviation and transport insurance", (0.15, 0.11)
    ),
    Segment(4, "fire_other_property", "fire and other damage to property insurance", (0.08, 0.1)),
    Segment(5, "general_liability", "general liability insurance", (0.14, 0.11)),
    Segment(6, "credit_suretyship", "credit and suretyship insurance", (0.12, 0.19), (0.19, 0.172)),
    Segment(7, "legal_expenses", "legal expenses insurance", (0.07, 0.12), (0.083, 0.055)),
    Segment(8, "assistance", "assistance", (0.09, 0.2), (0.064, 0.22)),
    Segment(9, "miscellaneous_financial_loss", "miscellaneous financial loss", (0.13, 0.2)),
    Segment(10, "np_casualty", "non-proportional casualty reinsurance", (0.17, 0.2)),
    Segment(
        11,
        "np_marine_aviation_transport",
        "non-proportional marine, aviation and transport reinsurance",
        (0.17, 0.2),
    ),
    Segment(12, "np_property", "non-proportional property reinsurance", (0.17, 0.2)),
)
CALIBRATIONS = (2015, 2019)

# Article 117(3): premium risk in these segments is lowered for non-proportional reinsurance.
NP_SEGMENTS, NP_FACTOR = (1, 4, 5), 0.8
# Annex III(5): these get no credit for spreading business over regions.
UNDIVERSIFIED = (6, 10, 11, 12)
REGIONS = 18

# Annex IV, up to the diagonal.
CORRELATIONS = (
    (1,),
    (0.5, 1),
    (0.5, 0.25, 1),
    (0.25, 0.25, 0.25, 1),
    (0.5, 0.25, 0.25, 0.25, 1),
    (0.25, 0.25, 0.25, 0.25, 0.5, 1),
    (0.5, 0.5, 0.25, 0.25, 0.5, 0.5, 1),
    (0.25, 0.5, 0.5, 0.5, 0.25, 0.25, 0.25, 1),
    (0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 1),
    (0.25, 0.25, 0.25, 0.25, 0.5, 0.5, 0.5, 0.25, 0.25, 1),
    (0.25, 0.25, 0.5, 0.5, 0.25, 0.25, 0.25, 0.25, 0.5, 0.25, 1),
    (0.25, 0.25, 0.25, 0.5, 0.25, 0.25, 0.25, 0.5, 0.25, 0.25, 0.25, 1),
)


def correlation(row: int, column: int) -> float:
    """Counting from 0."""
    return CORRELATIONS[max(row, column)][min(row, column)]
