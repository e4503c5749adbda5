"""The burst of a vessel full of gas."""

from hazmap.marks import Mark
from hazmap.models.engine.base import Context, Hazard, Method, Model, given
from hazmap.models.parts import fragments
from hazmap.models.parts.blast import BURST, CURVES, burst
from hazmap.models.parts.blend import fluid_of
from hazmap.physics.constants import ATMOSPHERE
from hazmap.physics.fireball import brode_energy
from hazmap.physics.tnt import TNT_ENERGY
from hazmap.rules.substances import Substance
from hazmap.schema import Schema
from hazmap.text import Text

_HEAVY_VAPOUR_GAMMA = 1.1


class Inputs(Schema):
    volume_m3: float = given("Volume of gas", gt=0, le=1e6)
    burst_pressure_barg: float = given("Burst pressure", gt=0, le=3000)
    substance: str | None = given("Gas, for its γ", default=None)
    gamma: float | None = given(
        "Ratio of heat capacities; default: the gas's, else air's", default=None, ge=1.02, le=1.7
    )


def compute(inputs: Inputs, context: Context) -> list[Hazard]:
    gamma = inputs.gamma
    if gamma is None and inputs.substance and _knows_gamma(context.substances[inputs.substance]):
        gamma = fluid_of(inputs.substance, context).gamma(context.weather.temperature)
    elif gamma is None:
        gamma = _HEAVY_VAPOUR_GAMMA if inputs.substance else 1.4
        context.assume(
            "gamma",
            "γ is not given: {gamma} is taken (1.4 for air; 1.1 for a heavy vapour, which holds four times "
            "the energy).",
            gamma=gamma,
        )
    context.record("gamma", "Ratio γ", gamma)
    energy = brode_energy(ATMOSPHERE + 1e5 * inputs.burst_pressure_barg, inputs.volume_m3, gamma)
    fragments.of_burst(energy / TNT_ENERGY, context, pressurised=True)
    return [burst(energy, context)]


def _knows_gamma(substance: Substance) -> bool:
    """Not from the stand-in of an oil product."""
    own = substance.origins.get("composition", ("", None))[1] == Mark.STUDY
    return own or not {"cas", "vapour_cp_kj_kg_k"}.isdisjoint(substance.values)


MODEL = Model(
    name="vessel_burst",
    title=Text("Vessel burst"),
    guidance="For a vessel of gas. For a liquefied gas use bleve, which adds the energy of the flashing liquid.",
    inputs=Inputs,
    methods={
        "brode": Method(
            Text("Brode's energy"),
            (BURST, CURVES),
            Text("An ideal gas, in the open; rough within a few vessel diameters."),
            Text("E = (p1 − p0)·V/(γ − 1), through multi-energy strength 10."),
        )
    },
    compute=compute,
)
