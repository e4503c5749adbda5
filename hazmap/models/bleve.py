"""The burst of a vessel of liquefied gas: fireball, blast and fragments."""

from dataclasses import replace

from hazmap.marks import Mark, Source
from hazmap.models import fireball
from hazmap.models.engine.base import Context, Hazard, Model, Ring
from hazmap.models.parts.blast import BURST, burst
from hazmap.models.parts.fluid import Fluid
from hazmap.physics import fireball as physics
from hazmap.text import Text
from hazmap.zones.region import around

_FRAGMENTS = Source(Text("Range of fragments"), "Birk 1996", Mark.UNCONFIRMED)


def compute(inputs: fireball.Inputs, context: Context) -> list[Hazard]:
    hazards, fluid = fireball.compute(inputs, context), Fluid(inputs.substance, context)
    mass, (pressure, temperature) = (
        fireball.mass_of(inputs, fluid, context),
        fireball.burst_state(inputs, fluid, context),
    )
    liquid, volume = mass / fluid.liquid_density(temperature), fireball.volume_of(inputs, context)
    context.record("burst_pressure_bar", "Absolute pressure at the burst", pressure / 1e5, "bar")
    context.record("burst_temperature_k", "Temperature at the burst", temperature, "K")
    energy = mass * physics.flashing_energy(
        fluid.liquid_cp, temperature, fluid.boiling_point, fluid.latent, fluid.molar_mass
    )
    if volume is None:
        context.assume("bleve-full", "With no volume_m3, the vessel is taken as full of liquid.")
    elif volume > liquid:
        energy += physics.brode_energy(pressure, volume - liquid, fluid.gamma(temperature))
    context.cite(_FRAGMENTS)
    context.rings += [
        Ring(Text("80 to 90 % of fragments"), around(context.origin, 2 * physics.ccps(mass, 0, 0).diameter)),
        Ring(Text("Farthest fragments"), around(context.origin, physics.fragment_range(mass, volume or liquid))),
    ]
    return [*hazards, burst(energy, context)]


_BLAST = Text(
    " Blast: the liquid's fall in internal energy at constant entropy, plus Brode's energy of the vapour, "
    "through strength 10."
)

MODEL = Model(
    name="bleve",
    title=Text("BLEVE"),
    guidance="The fireball by the chosen method (see fireball), the blast of the burst, and two advisory rings for "
    "fragments, which have no regulatory threshold and feed no zoning. Give burst_pressure_barg if it is known.",
    inputs=fireball.Inputs,
    methods={
        name: replace(m, sources=(*m.sources, BURST), formula=m.formula + _BLAST)
        for name, m in fireball.METHODS.items()
    },
    compute=compute,
)
