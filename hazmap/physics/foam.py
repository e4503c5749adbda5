"""What it takes to cover a burning surface with foam. Second-hand."""

from dataclasses import dataclass

LEAST_DEPTH = 0.15  # m


@dataclass(frozen=True)
class Needs:
    """[m³]."""

    foam: float
    solution: float
    concentrate: float
    water: float


def by_depth(area: float, depth: float, expansion: float, dosage: float) -> Needs:
    """A blanket `depth` metres thick; `dosage` is a fraction."""
    return _of_solution(area * depth / expansion, expansion, dosage)


def by_rate(area: float, litres_m2_min: float, minutes: float, expansion: float, dosage: float) -> Needs:
    """Solution applied at a rate for a time."""
    return _of_solution(area * litres_m2_min * minutes / 1000, expansion, dosage)


def _of_solution(solution: float, expansion: float, dosage: float) -> Needs:
    return Needs(solution * expansion, solution, solution * dosage, solution * (1 - dosage))
