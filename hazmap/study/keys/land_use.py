"""Keys of land-use planning."""

from typing import Literal

from pydantic import Field

from hazmap.schema import Schema


class LandUse(Schema):
    grid: Literal["mmr", "three_level"] = "mmr"
    new_site: bool = False
    with_domino: bool = False
    count_workers: bool = False
    gaspar: str | None = Field(None, pattern=r"^[A-Za-z0-9_-]{1,40}$")
    web_page: str = Field("https://www.georisques.gouv.fr/", min_length=1)


class LandUseKeys(Schema):
    """At the top of the study."""

    land_use: LandUse = Field(default_factory=LandUse)


class LandUseScenarioKeys(Schema):
    """`land_use = false` leaves a scenario out of zoning, and keeps it for severity and emergency plans."""

    land_use: bool = True
