"""A flammable cloud that burns with no blast."""

from functools import partial

from hazmap.marks import Mark, Source
from hazmap.models.engine.base import Context, Hazard, Model, given
from hazmap.models.parts.blend import fluid_of
from hazmap.models.parts.dispersion import METHODS, cross_check, disperse
from hazmap.models.parts.release import ReleaseInputs
from hazmap.text import Text, Worded
from hazmap.zones.plume import FlashFire, merit
from hazmap.zones.wind import field_in_wind

SEI_OVER_LFL = 1.1
FLASH_LEVELS = Source(Text("Levels of a flash fire"), "Circulaire du 10 mai 2010", Mark.UNCONFIRMED)


class Inputs(ReleaseInputs):
    substance: str = given("Substance")


def compute(inputs: Inputs, context: Context) -> list[Hazard]:
    fluid, hazards = fluid_of(inputs.substance, context, real=True), []
    context.cite(FLASH_LEVELS)
    context.record("lfl_pct", "Lower flammability limit", 100 * fluid.lfl, "%")
    if fluid.substance.values.get("reactivity") == "high":
        context.warn(
            "blast-left-out",
            "A cloud of {name} blasts even in the open: add a vce scenario.",
            name=fluid.substance.name,
        )
    clouds = disperse(inputs, fluid, context, lambda each: [merit(each.plume, 1e6 * fluid.lfl)], "flammable")
    cross_check(clouds[0], 1e6 * fluid.lfl, Worded(Text("LFL")), fluid, context)
    for dispersed in clouds:
        field = field_in_wind(
            context.origin, FlashFire(dispersed.plume, 1e6 * fluid.lfl, SEI_OVER_LFL), context.weather.wind_from_deg
        )
        details = partial(dispersed.arrival, context.origin)
        hazards.append(Hazard("thermal", field, quantified=False, details=details, valid_m=dispersed.valid_m))
    return hazards


MODEL = Model(
    name="flash_fire",
    title=Text("Flash fire"),
    guidance="SELS and SEL reach the lower flammability limit, and SEI 1.1 times that distance. There is no "
    "flux, so it "
    "takes no part in domino screening. Add a vce scenario for the blast of the same cloud.",
    inputs=Inputs,
    methods=METHODS,
    compute=compute,
    aloft=lambda inputs: inputs.aloft,
)
