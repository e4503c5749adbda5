"""Distances computed by another tool, typed in the scenario or read from a table."""

from itertools import pairwise
from typing import Any, Literal, Self

import shapely
from pydantic import model_validator

from hazmap.errors import InputError, Problems
from hazmap.io.limits import MAX_DISTANCE_M
from hazmap.io.paths import resolve
from hazmap.io.tables import read_table
from hazmap.models._imported import imported_hazard, imported_method
from hazmap.models.base import Context, Hazard, Model, given
from hazmap.rules.effects import LEVELS, EffectName
from hazmap.schema import Schema, parse
from hazmap.study.equipment import is_empty, select
from hazmap.study.loaded import Study
from hazmap.study.spec import Scenario
from hazmap.text import Text
from hazmap.zones.region import around


def _distance(en: str, fr: str) -> Any:
    return given(en, fr, None, ge=0, le=MAX_DISTANCE_M)


class Row(Schema):
    """One effect of one phenomenon."""

    effect: EffectName | None = given("Effect", "Effet", None)
    sels_m: float | None = _distance("SELS distance; 0 if not reached", "Distance SELS ; 0 si non atteint")
    sel_m: float | None = _distance("SEL distance", "Distance SEL")
    sei_m: float | None = _distance("SEI distance", "Distance SEI")
    indirect_m: float | None = _distance("20 mbar distance; default: twice the SEI one", "Distance à 20 mbar")
    measured_from: Literal["centre", "edge"] | None = given(
        "Measured from; default: the centre, or all along a line", "Origine des distances", None
    )

    @property
    def distances(self) -> dict[str, float]:
        return {level: d for level in LEVELS if (d := getattr(self, f"{level.lower()}_m")) is not None}

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        for (worse, inner), (milder, outer) in pairwise(self.distances.items()):
            if inner > outer:
                cause = f"the {worse} distance, {inner:g} m, is longer than the {milder} one, {outer:g} m"
                raise InputError(cause, "Check that the columns are not swapped.")
        if self.indirect_m and self.effect not in (None, "overpressure"):
            raise InputError(f"indirect_m is for overpressure, not {self.effect}", "Remove it, or mend the effect.")
        return self

    def require(self) -> Self:
        if self.effect is None:
            raise InputError("the effect is missing", "Give effect: overpressure, thermal, thermal_dose or toxic.")
        if not self.distances:
            raise InputError("no distance is given", "Give sels_m, sel_m and sei_m; 0 stands for not reached.")
        return self


class Inputs(Row):
    effects: tuple[Row, ...] = given("Several effects, each with the keys above", "Plusieurs effets", ())
    table: str | None = given(
        "A CSV, XLSX or ODS table with a row for each phenomenon and effect", "Tableau des distances", None
    )
    sheet: str | None = given("The table's sheet", "Feuille du tableau", None)

    @property
    def rows(self) -> list[Row]:
        return [*([self] if self.distances or not self.effects else []), *self.effects]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        effects = [row.require().effect for row in self.rows]
        if len(set(effects)) < len(effects):
            raise InputError("an effect is given twice", "Keep one, or make two scenarios.")
        return self


def compute(inputs: Inputs, context: Context) -> list[Hazard]:
    return [_hazard(row, context) for row in inputs.rows]


def _hazard(row: Row, context: Context) -> Hazard:
    drawn, distances = context.equipment.geometry, row.distances
    origin = {"centre": context.equipment.centre, "edge": drawn, None: context.origin}[row.measured_from]
    if row.measured_from is None and shapely.get_dimensions(drawn) == 2:
        context.assume(
            "measured-from-centre",
            "Distances start at the centre of the equipment. Fire distances often start at its edge: "
            'measured_from = "edge".',
            "Les distances partent du centre de l'équipement. Celles des feux partent souvent du bord : "
            'measured_from = "edge".',
        )
    if row.effect == "overpressure" and "indirect" not in distances and "SEI" in distances:
        distances["indirect"] = 2 * distances["SEI"]
        context.assume(
            "indirect-twice",
            "The 20 mbar distance is taken as twice the 50 mbar one (arrêté du 29 septembre 2005).",
            "La distance à 20 mbar est prise au double de celle à 50 mbar (arrêté du 29 septembre 2005).",
        )
    regions = {level: around(origin, d) if d else None for level, d in distances.items()}
    widest = regions[max(distances, key=distances.__getitem__)]
    if widest and not widest.geometry.covers(drawn):
        context.warn(
            "zone-inside-equipment",
            'The largest zone does not cover the equipment itself: should measured_from be "edge"?',
            'La plus grande zone ne couvre pas l\'équipement lui-même : measured_from doit-il valoir "edge" ?',
        )
    return imported_hazard(str(row.effect), origin, regions, context)


_OF_PHENOMENON = ("probability", "frequency_per_year", "kinetics")


def expand(scenario: Scenario, study: Study) -> list[Scenario]:
    """One scenario for each phenomenon of the table. The scenario's own keys fill the cells that are empty."""
    defaults = scenario.inputs
    if "table" not in defaults:
        return [scenario]
    path = resolve(study.folder, str(defaults.pop("table")))
    known = ("scenario", "equipment", *_OF_PHENOMENON, *Row.model_fields)
    table = read_table(path, sheet=defaults.pop("sheet", None), known=known, journal=study.journal)
    if table.empty:
        raise InputError("the table has no row", "Add one for each phenomenon and effect.", path)
    if unread := [
        c for c in table.columns if c not in known and table[c].dtype.kind in "fi" and table[c].notna().any()
    ]:
        text = Text("These columns of {file} are not read.", "Ces colonnes de {file} ne sont pas lues.")
        study.journal.warn("column-unread", text.format(file=path.name), *map(str, unread))
    common = scenario.model_dump(exclude_unset=True, exclude=set(scenario.inputs))
    phenomena: dict[tuple[str, str], dict[str, Any]] = {}
    problems = Problems()
    for number, record in zip(table.index, table.to_dict("records"), strict=True):
        with problems.collect(path, f"row {number}"):
            cells = {str(key): value for key, value in record.items() if not is_empty(value)}
            row = parse(Row, defaults | {key: cells[key] for key in Row.model_fields if key in cells}).require()
            name = str(cells.get("scenario", cells.get("phenomenon", scenario.id)))
            choice = cells.get("equipment", scenario.equipment or cells.get("id"))
            own = {key: cells[key] for key in _OF_PHENOMENON if key in cells}
            parse(Scenario, common | own)
            for equipment in select(study.equipment, choice, study.substances):
                _add(phenomena.setdefault((name, equipment.id), {"effects": []}), own, row)
    problems.raise_if_any()
    return [_scenario(common, name, equipment, keys) for (name, equipment), keys in phenomena.items()]


def _add(keys: dict[str, Any], own: dict[str, Any], row: Row) -> None:
    remedy = "If they are two phenomena, give them different names in a column `scenario`."
    for key, value in own.items():
        if keys.setdefault(key, value) != value:
            raise InputError(f"{key} is {value}, but {keys[key]} on an earlier row of the same phenomenon", remedy)
    if any(known["effect"] == row.effect for known in keys["effects"]):
        raise InputError(f"an earlier row gives the same phenomenon a {row.effect} effect", remedy)
    keys["effects"].append(row.model_dump(exclude_none=True))


def _scenario(common: dict[str, Any], name: str, equipment: str, keys: dict[str, Any]) -> Scenario:
    likelihood = {"probability", "frequency_per_year"}
    if not likelihood.isdisjoint(keys):
        common = {key: value for key, value in common.items() if key not in likelihood}
    return parse(Scenario, common | keys | {"id": name, "equipment": equipment})


MODEL = Model(
    name="distances",
    title=Text("Distances from another tool", "Distances issues d'un autre outil"),
    guidance="For results of Phast, ALOHA, Flumilog or an earlier study. A `table` has the columns "
    "scenario, equipment, "
    "effect, sels_m, sel_m, sei_m and, if wanted, indirect_m, measured_from, probability, frequency_per_year and "
    "kinetics. 0 means not reached; an empty cell means unknown, and gives a warning. Only levels are known, so "
    "intensities are lower bounds.",
    inputs=Inputs,
    methods=imported_method(Text("Distances given by the study", "Distances fournies par l'étude")),
    compute=compute,
    expand=expand,
)
