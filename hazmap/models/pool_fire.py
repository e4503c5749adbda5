"""A pool that burns on the ground: a bund, a trench, a spill."""

from hazmap.models.engine.base import Model
from hazmap.models.parts.pool import METHODS, PoolInputs, burn
from hazmap.text import Text

MODEL = Model(
    name="pool_fire",
    title=Text("Pool or bund fire"),
    guidance="Use solid_flame: it follows the footprint and the wind, and gives a flux everywhere, which domino "
    "screening needs. it89 serves to check an old study; it has no 8 kW/m² distance. The fire's duration needs a "
    "mass, a volume or a height of liquid.",
    inputs=PoolInputs,
    methods=METHODS,
    compute=lambda inputs, context: burn(inputs, context, base=0.0),
)
