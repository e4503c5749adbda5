"""An atmospheric tank and what it holds."""

import math

from hazmap.models.engine.base import Context, given
from hazmap.models.parts.fuel import Fuel
from hazmap.models.parts.liquid import Inventory, liquid_mass


class TankInputs(Inventory):
    diameter_m: float = given("Diameter", gt=0, le=300)
    height_m: float = given("Height of the tank", gt=0, le=100)

    @property
    def section(self) -> float:
        return math.pi * self.diameter_m**2 / 4


def contents(inputs: TankInputs, fuel: Fuel, context: Context) -> float:
    """[m³]: as given, else the full tank."""
    mass, whole = liquid_mass(inputs, fuel, inputs.section, context), inputs.section * inputs.height_m
    if mass is None:
        context.assume("tank-full", "No inventory is given: the tank is taken as full.")
        return whole
    if mass / fuel.density > 1.05 * whole:
        context.warn("over-full", "The inventory is more than the tank holds: check it, and the tank's size.")
    return mass / fuel.density
