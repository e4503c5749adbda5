"""The severity scale, and grids of probability against severity."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, NonNegativeFloat, model_validator

from hazmap.errors import InputError
from hazmap.rules.book import Rule
from hazmap.schema import Schema
from hazmap.text import Text

CLASSES = "EDCBA"
SEVERITIES = {1: Text("moderate"), 2: Text("serious"), 3: Text("major"), 4: Text("catastrophic"), 5: Text("disastrous")}

_Bound = Annotated[dict[Literal["over", "from"], NonNegativeFloat], Field(min_length=1, max_length=1)]
_Bounds = tuple[_Bound, _Bound, _Bound, _Bound]
_Cell = Annotated[str, BeforeValidator(str)]
_Row = tuple[_Cell, _Cell, _Cell, _Cell, _Cell]


class Scale(Schema):
    SELS: _Bounds
    SEL: _Bounds
    SEI: _Bounds

    def severity(self, people: Mapping[str, float]) -> int:
        """From the people off site at each level; the worst column decides."""
        passed = [
            severity
            for level, count in people.items()
            for severity, bound in enumerate(getattr(self, level), start=2)
            if (count > bound["over"] * (1 + 1e-9) if "over" in bound else count >= bound["from"] * (1 - 1e-9))
        ]
        return max(passed, default=1)


class Grid(Schema):
    order: tuple[_Cell, ...] = Field(min_length=1)
    rows: tuple[_Row, _Row, _Row, _Row, _Row]

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if unknown := {cell for row in self.rows for cell in row} - set(self.order):
            raise InputError(
                Text("{names} is not in `order`", names=", ".join(sorted(unknown))),
                "List every cell there, the best first.",
            )
        return self

    def cell(self, probability: str, severity: int) -> str:
        return self.rows[5 - severity][CLASSES.index(probability)]


SCALE = Rule("severity.scale", Scale)
GRIDS = {"mmr": Rule("severity.grid", Grid), "three_level": Rule("severity.three_level_grid", Grid)}
