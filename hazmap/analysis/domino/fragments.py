"""The equipment within the range of fragments. It is listed, and takes no part in conflicts or chains."""

import numpy as np
import pandas as pd
import shapely

from hazmap.analysis.assessment import Assessment, once
from hazmap.analysis.domino.targets import targets

COLUMNS = ["scenario", "source", "target", "label", "distance_m", "range_m", "source_name", "target_name"]


@once
def in_range(assessment: Assessment) -> pd.DataFrame:
    """A row for each phenomenon and target, with the innermost of its rings that reaches it."""
    found, rows = targets(assessment), []
    items = [item for item, is_bund in zip(found.equipment, found.bund, strict=True) if not is_bund]
    shapes = np.array([item.geometry for item in items], object)
    tree = shapely.STRtree(shapes)
    for phenomenon in assessment.phenomena:
        source, listed = phenomenon.equipment, set[int]()
        for ring in sorted((ring for ring in phenomenon.rings if ring.fragments), key=lambda ring: ring.region.area):
            ranks = [rank for rank in np.sort(tree.query(ring.region.geometry, "intersects")) if rank not in listed]
            reach, gaps = ring.region.reach(source.centre), shapely.distance(source.centre, shapes[ranks])
            listed.update(ranks)
            rows += [
                (phenomenon.scenario.id, source.id, item.id, ring.label, gap, reach, source.name, item.name)
                for rank, gap in zip(ranks, gaps, strict=True)
                if (item := items[rank]) is not source
            ]
    return pd.DataFrame(rows, columns=COLUMNS)
