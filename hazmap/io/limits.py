"""Limits, set well above real use. Past one comes a refusal, never a cut. docs/inputs.md lists them."""

from hazmap.errors import InputError, Words
from hazmap.text import Text

MAX_SCENARIOS = 10_000
MAX_PHENOMENA = 50_000
MAX_THRESHOLDS = 100  # extra ones, of one effect
MAX_ENTITIES = 500_000  # of a drawing, once its blocks are exploded
MAX_EQUIPMENT = 50_000
MAX_FEATURES = 3_000_000  # of one layer, around the site
MAX_VERTICES = 50_000_000  # likewise
MAX_TABLE_CELLS = 20_000_000
MAX_TEXT_BYTES = 200_000_000  # of a study, a table or a drawing
MAX_UNPACKED_BYTES = 8_000_000_000
MAX_ARCHIVE_FILES = 10_000
MAX_GRID_CELLS = 25_000_000
MAX_DISTANCE_M = 100_000.0  # of a zone, and across a site
MAX_LAYER_GAP_M = 50_000.0  # between the site and a layer

_CUT_IT = Text("Cut the file down to the site's region.")


def at_most(count: float, limit: float, what: Words, remedy: Words = _CUT_IT) -> None:
    if count > limit:
        raise InputError(Text("over {limit:,.0f} {what}, which is hazmap's limit", limit=limit, what=what), remedy)
