"""How many people live in a building when no population layer says."""

from pydantic import NonNegativeFloat, PositiveFloat

from hazmap.rules.book import Rule
from hazmap.schema import Schema


class Household(Schema):
    people_per_dwelling: PositiveFloat


class Dwellings(Schema):
    floor_area_m2: PositiveFloat
    least_footprint_m2: NonNegativeFloat
    storey_height_m: PositiveFloat


HOUSEHOLD = Rule("residents.household", Household)
DWELLINGS = Rule("residents.dwellings", Dwellings)
