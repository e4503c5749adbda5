"""A scenario's yearly frequency, typed or derived."""

from hazmap.journal import Journal
from hazmap.study.spec import Scenario, StudySpec


def scenario_frequency(spec: StudySpec, scenario: Scenario, journal: Journal) -> float | None:
    """Per year and per piece of equipment; None if the scenario has only a class, or nothing."""
    return scenario.frequency_per_year
