"""The inventory of a tank or a pool."""

from hazmap.models.engine.base import Context, given
from hazmap.models.parts.fuel import Fuel
from hazmap.schema import Schema


class Inventory(Schema):
    substance: str = given("Substance")
    mass_kg: float | None = given("Mass of liquid", default=None, gt=0, le=1e9)
    liquid_volume_m3: float | None = given("Volume of liquid", default=None, gt=0, le=1e6)
    liquid_height_m: float | None = given("Height of liquid", default=None, gt=0, le=100)


def liquid_mass(inputs: Inventory, fuel: Fuel, area: float | None, context: Context) -> float | None:
    """The mass [kg] as given, else from the volume, else from the height over `area`; None if none is known."""
    volume = inputs.liquid_volume_m3 or (inputs.liquid_height_m and area and inputs.liquid_height_m * area)
    if inputs.mass_kg is None:
        if not volume:
            return None
        mass = float(volume * fuel.density)
        context.record("mass_kg", "Mass of liquid M", mass, "kg")
        return mass
    if volume and inputs.mass_kg < 0.5 * volume * fuel.substance.values.get("density_kg_m3", 0):
        context.warn(
            "mass-mismatch",
            "mass_kg is used, but it is under half of what the volume or height of liquid gives: check its unit.",
        )
    return inputs.mass_kg
