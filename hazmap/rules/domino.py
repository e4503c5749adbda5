"""Thresholds and probits of escalation, credit for protections, and defaults for derived frequencies."""

from typing import Annotated, Literal

from pydantic import Field, NegativeFloat, PositiveFloat

from hazmap.marks import Mark, Source
from hazmap.rules.book import Rule
from hazmap.schema import Schema
from hazmap.text import Text

Chance = Annotated[float, Field(ge=0, le=1)]
TargetClass = Literal["atmospheric", "pressurised", "elongated", "elongated_flammable", "small", "other"]
CLASS_OF_KIND = {"tank": "atmospheric", "sphere": "pressurised", "vessel": "pressurised", "pipe": "elongated"}

TIME_TO_FAILURE = {
    False: Source(Text("Time to failure of a tank"), "Cozzani 2005", Mark.SECOND_HAND),
    True: Source(Text("Time to failure under pressure"), "Cozzani 2005", Mark.UNCONFIRMED),
}


class Thresholds(Schema):
    thermal_kw_m2: PositiveFloat
    overpressure_mbar: PositiveFloat


class ThresholdsByClass(Schema):
    thermal_kw_m2: dict[TargetClass, PositiveFloat]
    overpressure_mbar: dict[TargetClass, PositiveFloat]


_Probit = tuple[float, PositiveFloat]


class BlastProbits(Schema):
    atmospheric: _Probit
    pressurised: _Probit
    elongated: _Probit
    elongated_flammable: _Probit
    small: _Probit
    other: _Probit


class HeatProbit(Schema):
    a: float
    b: NegativeFloat


class Credit(Schema):
    flux_factor: float = Field(gt=0, le=1)
    added_time_s: float = Field(ge=0, le=86_400)
    pfd: Chance


class Protections(Schema):
    deluge: Credit
    fireproofing: Credit


class Ignition(Schema):
    crude: tuple[Chance, Chance, Chance]
    gas: tuple[Chance, Chance, Chance]


class Tolerable(Schema):
    per_year: PositiveFloat


FRENCH = Rule("domino.french", Thresholds)
COZZANI = Rule("domino.cozzani", ThresholdsByClass)
BLAST_PROBITS = Rule("domino.blast_probits", BlastProbits)
HEAT_PROBIT = Rule("domino.heat_probit", HeatProbit)
PROTECTION = Rule("domino.protection", Protections)
IGNITION = Rule("domino.ignition", Ignition)
TOLERABLE = Rule("domino.tolerable", Tolerable)


class Bunds(Schema):
    of_largest: PositiveFloat
    of_all: PositiveFloat


BUNDS = Rule("domino.bunds", Bunds)
