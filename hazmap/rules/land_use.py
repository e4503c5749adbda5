"""Hazard levels, zoning and what each zone allows."""

from typing import Annotated, Literal, Self

from pydantic import Field, PositiveFloat, PositiveInt, model_validator

from hazmap.errors import InputError
from hazmap.rules.book import Rule
from hazmap.rules.effects import Probability
from hazmap.schema import Schema
from hazmap.text import Text

HazardLevel = Literal["TF+", "TF", "F+", "F", "M+", "M", "Fai"]
Level = Literal["SELS", "SEL", "SEI", "indirect"]
_Columns = tuple[HazardLevel, HazardLevel, HazardLevel]
_Sum = Annotated[int, Field(ge=1, le=200)]
_Zones = dict[HazardLevel, Literal["R", "r", "B", "b", "rec"]]
_Rules = dict[Level, Literal[1, 2, 3, 4]]

FAMILIES = {  # a dose counts as thermal
    "thermal": Text("Thermal", "Thermique"),
    "overpressure": Text("Overpressure", "Surpression"),
    "toxic": Text("Toxic", "Toxique"),
}

HAZARD_LEVELS = {  # the worst first
    "TF+": Text("very high plus", "très fort plus"),
    "TF": Text("very high", "très fort"),
    "F+": Text("high plus", "fort plus"),
    "F": Text("high", "fort"),
    "M+": Text("medium plus", "moyen plus"),
    "M": Text("medium", "moyen"),
    "Fai": Text("low", "faible"),
}

ZONES = {  # the strictest first
    "G": Text("the site itself", "emprise du site (zone grisée)"),
    "R": Text("strict ban", "interdiction stricte"),
    "r": Text("ban, with exceptions", "interdiction, sauf exceptions"),
    "B": Text("limited building", "constructions limitées"),
    "b": Text("building with prescriptions", "constructions sous prescriptions"),
    "rec": Text("recommendations only", "recommandations seules"),
}

ZONE_RULES = {
    "G": Text(
        "This is the site itself: only its own activity may build here.",
        "C'est l'emprise du site : seule son activité peut y construire.",
    ),
    "R": Text("Nothing new may be built here.", "Aucune construction nouvelle n'est permise ici."),
    "r": Text(
        "Building is banned here, save the exceptions that the plan lists.",
        "Construire est interdit ici, sauf exceptions prévues par le plan.",
    ),
    "B": Text(
        "Only limited building is allowed here, with prescriptions.",
        "Seules des constructions limitées sont permises ici, sous prescriptions.",
    ),
    "b": Text("Building is allowed here, with prescriptions.", "Construire est permis ici, sous prescriptions."),
    "rec": Text(
        "Building is allowed here; precautions are recommended.",
        "Construire est permis ici ; des précautions sont recommandées.",
    ),
    "": Text("The zoning puts no restriction here.", "Le zonage n'impose aucune restriction ici."),
}

MEASURES = {  # for housing
    "TF+": Text("expropriation", "expropriation"),
    "TF": Text("right of abandonment, or expropriation by context", "délaissement, ou expropriation selon le contexte"),
    "F+": Text("right of abandonment", "délaissement"),
    "F": Text("right of abandonment by context", "délaissement selon le contexte"),
}

PAC_RULES = {
    "1": Text(
        "No new building but industry tied to the site", "Aucune construction nouvelle, hors industrie liée au site"
    ),
    "2": Text(
        "Only industry, compatible classified sites and the transport that serves them",
        "Seuls l'industrie, les installations classées compatibles et leur desserte",
    ),
    "3": Text(
        "Works and extensions; new building if the population does not grow",
        "Aménagements et extensions ; constructions sans hausse de la population",
    ),
    "4": Text("Building allowed, adapted to overpressure", "Constructions permises, adaptées à la surpression"),
}


def family(effect: str) -> str:
    return effect.removesuffix("_dose")


class HazardLevels(Schema):
    weights: dict[Probability, PositiveInt]
    sums: tuple[_Sum, _Sum, _Sum]
    SELS: _Columns
    SEL: _Columns
    SEI: _Columns
    indirect: _Columns

    @model_validator(mode="after")
    def _covers_all(self) -> Self:
        if not self.sums[0] > self.sums[1] > self.sums[2] == 1:
            raise InputError("the sums are out of order", "Give three decreasing sums, the last being 1.")
        return self


class Zoning(Schema):
    thermal: _Zones
    toxic: _Zones
    overpressure: _Zones


class Pac(Schema):
    classes_a_to_d: _Rules
    class_e: _Rules


class Distances(Schema):
    ordinary: Level
    sensitive: Level
    busy_vehicles_per_day: PositiveFloat


class HighRise(Schema):
    height_m: PositiveFloat
    housing_height_m: PositiveFloat


HAZARD = Rule("land_use.hazard_levels", HazardLevels)
ZONING = Rule("land_use.zoning", Zoning)
PAC = Rule("land_use.pac", Pac)
DISTANCES = Rule("land_use.distances", Distances)
HIGH_RISE = Rule("land_use.high_rise", HighRise)
