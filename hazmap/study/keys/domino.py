"""Keys of domino screening."""

from typing import Literal

from pydantic import Field, PositiveFloat

from hazmap.schema import Schema


class Domino(Schema):
    """A threshold given here replaces that of the `criteria` for every target."""

    criteria: Literal["french", "cozzani"] = "french"
    thermal_kw_m2: PositiveFloat | None = None
    overpressure_mbar: PositiveFloat | None = None
    samples: int | None = Field(None, ge=100, le=1_000_000)
    seed: int = Field(1, ge=0)


class DominoKeys(Schema):
    """At the top of the study."""

    domino: Domino = Field(default_factory=Domino)


class DominoScenarioKeys(Schema):
    """`secondary = false` says that the failure of the equipment does not set this scenario off."""

    secondary: bool = True
