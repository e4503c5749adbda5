"""Keys of individual and societal risk."""

from pydantic import Field, NonNegativeFloat

from hazmap.schema import Schema
from hazmap.study.layers import TableKey


class Risk(Schema):
    """A rose gives, for each weather, the share of each direction that the wind comes from, clockwise from north.

    As a table, it has a column `direction` and one for each weather.
    """

    wind_rose: dict[str, tuple[NonNegativeFloat, ...]] | None = None
    wind_rose_table: TableKey | None = None
    cell_m: float | None = Field(None, ge=0.1, le=1000)


class RiskKeys(Schema):
    """Risk is computed when the study has a table `[risk]`, even an empty one."""

    risk: Risk | None = None
