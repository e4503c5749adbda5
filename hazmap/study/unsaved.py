"""A study that is given as keys and data frames. The frames go through the same readers as any file."""

import json
import shutil
import tempfile
import weakref
from collections.abc import Mapping
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from hazmap.text import fold


class UnsavedKeys:
    """`keys` name a private copy of each frame, which lasts as long as this does. `file` holds them, for a checksum."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="hazmap-"))
        weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)
        self.keys: dict[str, Any] = self._plain(given, "")
        self.file = self.folder / "keys.json"
        written = json.dumps(self.keys, default=str).replace(json.dumps(self.folder.as_posix())[1:-1], "")
        self.file.write_text(written, encoding="utf-8")

    def _plain(self, value: Any, key: str) -> Any:
        if isinstance(value, gpd.GeoSeries):
            value = gpd.GeoDataFrame(geometry=value)
        if isinstance(value, pd.DataFrame):
            return self._saved(value.reset_index(drop=value.index.name in (None, *value)), key).as_posix()
        if isinstance(value, Mapping):
            return {name: self._plain(part, key if name == "path" else str(name)) for name, part in value.items()}
        if isinstance(value, list | tuple | np.ndarray):
            return [self._plain(part, key) for part in value]
        if isinstance(value, np.generic):
            return value.item()
        return fspath(value) if isinstance(value, PathLike) else value

    def _saved(self, frame: pd.DataFrame, key: str) -> Path:
        earlier = len(list(self.folder.glob(f"{fold(key)}*")))
        path = self.folder / (fold(key) + f"-{earlier + 1}" * bool(earlier))
        if isinstance(frame, gpd.GeoDataFrame):
            mixed = dict.fromkeys(frame.columns[frame.dtypes == object], "string")  # noqa: E721
            frame.astype(mixed).to_parquet(path := path.with_suffix(".parquet"))
        else:
            as_text = {"options": {"strings_to_formulas": False, "strings_to_urls": False}}
            frame.to_excel(path := path.with_suffix(".xlsx"), index=False, engine="xlsxwriter", engine_kwargs=as_text)
        return path
