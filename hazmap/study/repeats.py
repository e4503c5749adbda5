"""Features that two layers of one role both hold, as two extracts do along their common edge."""

import numpy as np
import pandas as pd
import shapely

from hazmap.account import Account
from hazmap.text import Text, fold

_APART_M = 1.0
_REPEATED = Text("already in another layer, so counted once")
_UNKNOWN = ("", "unknown", "other")


def added(earlier: pd.DataFrame, later: pd.DataFrame, role: str, account: Account) -> pd.DataFrame:
    """Both as one. A feature that is in both keeps the greater of each figure, and whatever either knows."""
    earlier, later = earlier.reset_index(drop=True), later.reset_index(drop=True)
    first, second = earlier["geometry"].to_numpy(), later["geometry"].to_numpy()
    b, a = shapely.STRtree(first).query(second, predicate="dwithin", distance=_APART_M)
    near = np.abs(shapely.bounds(first[a]) - shapely.bounds(second[b])).max(axis=1) <= _APART_M
    a, b = a[near], b[near]
    same = shapely.hausdorff_distance(first[a], second[b]) <= _APART_M
    if role == "places":  # two may share an address
        same &= earlier["name"].map(fold).to_numpy()[a] == later["name"].map(fold).to_numpy()[b]
    elif role == "population":  # and two figures for one cell may count different people
        same &= np.isclose(earlier["people"].to_numpy(float)[a], later["people"].to_numpy(float)[b], rtol=1e-3)
    pairs = pd.DataFrame({"a": a[same], "b": b[same]}).drop_duplicates("a").drop_duplicates("b")
    a, b = pairs["a"].to_numpy(), pairs["b"].to_numpy()
    for column in earlier.columns.drop("geometry") if len(a) else ():
        own, other = earlier[column].to_numpy()[a], later[column].to_numpy()[b]
        numeric = earlier[column].dtype.kind in "fiub"
        earlier.loc[a, column] = np.fmax(own, other) if numeric else np.where(np.isin(own, _UNKNOWN), other, own)
    account.used[account.unit] -= len(b)
    account.set_aside(len(b), _REPEATED, later["id"][b], code="duplicates")
    return pd.concat([earlier, later.drop(index=b)], ignore_index=True)
