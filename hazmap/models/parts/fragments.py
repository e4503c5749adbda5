"""How far the pieces of a vessel or a tank may fly: advisory rings, with no regulatory threshold."""

from hazmap.marks import Mark, Source
from hazmap.models.engine.base import Context, Ring
from hazmap.physics import fireball
from hazmap.text import Text
from hazmap.zones.region import around

_SUBJECT, _FARTHEST = Text("Range of fragments"), Text("Farthest fragments")


def of_bleve(mass: float, volume: float, burns: bool, context: Context) -> None:
    context.cite(Source(_SUBJECT, "Birk 1996", Mark.UNCONFIRMED))
    if burns:
        most = around(context.origin, 2 * fireball.ccps(mass, 0, 0).diameter)
        context.rings.append(Ring(Text("80 to 90 % of fragments"), most, fragments=True))
    context.rings.append(Ring(_FARTHEST, around(context.origin, fireball.fragment_range(mass, volume)), fragments=True))


def of_burst(tnt_mass: float, context: Context, *, pressurised: bool) -> None:
    """The ring does not lower the mark of the zones, which do not rest on it."""
    reach = fireball.missile_range(tnt_mass, pressurised=pressurised)
    law = Text("120·W^(1/3), after Lees") if pressurised else Text("45·W^(1/3), after Kinney and Graham 1985")
    context.assume("fragments", "The range of fragments is advisory and unconfirmed: {law}, W in kg of TNT.", law=law)
    context.record("fragment_range_m", _SUBJECT, reach, "m")
    context.rings.append(Ring(_FARTHEST, around(context.origin, reach), fragments=True))
