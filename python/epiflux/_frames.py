"""The engine's typed columns as data frames. They have the values of the tables that the command line writes."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from . import _native
from ._ids import Labels

if TYPE_CHECKING:
    from ._native import Column

# The most that a cell takes while its column is made.
CELL_BYTES = 16

STORED = {
    "count": "uint32",
    "serial": "uint64",
    "whole": "int64",
    "real": "float64",
    "boolean": "bool",
    "text": "int32",
    "date": "datetime64[D]",
}


def frame(columns: Iterable["Column"], nullable: Collection[str] = ()) -> pd.DataFrame:
    """Whole numbers with gaps become floats, as is usual in pandas, except in the `nullable` columns."""
    arrays: dict[str, Any] = {}
    for column in columns:
        # A state or a trait may be named like another column.
        name = column["name"]
        repeats = 0
        while name in arrays:
            repeats += 1
            name = f"{column['name']}.{repeats}"
        arrays[name] = _array(column, name in nullable)
    return pd.DataFrame(arrays, copy=False)


def _array(column: "Column", is_nullable: bool) -> Any:
    """A copy, which the user may write to."""
    values = np.frombuffer(column["values"], STORED[column["kind"]])
    _native.check_room(CELL_BYTES * len(values))
    match column["kind"]:
        case "count":
            return values.astype(np.int64)
        case "serial" if not len(values) or values.max() < 2**63:
            return values.astype(np.int64)
        case "whole" if is_nullable or column["missing"]:
            gaps = np.frombuffer(column["missing"] or bytes(len(values)), bool)
            return pd.arrays.IntegerArray(values, gaps, copy=True) if is_nullable else np.where(gaps, np.nan, values)
        case "text":
            words = pd.Index(column["words"], dtype=str)
            return pd.Categorical.from_codes(values.copy(), words).reorder_categories(words.sort_values())
        case "date":
            # The unit that this version of pandas gives to dates.
            return pd.DatetimeIndex(values).as_unit(pd.to_datetime(["1970-01-01"]).unit)
    return values.copy()


def estimates(rows: Mapping[str, Mapping[str, Any]]) -> pd.DataFrame:
    """A row for each key. A figure with an interval takes three columns: NAME, NAME_low and NAME_high."""
    frame = pd.json_normalize([dict(row) for row in rows.values()], sep="_").set_axis(pd.Index(rows))
    return frame.rename(columns=lambda name: name.removesuffix("_value")).fillna(np.nan).infer_objects()


@dataclass(frozen=True)
class Names:
    """What the agents are called."""

    nodes: Labels
    has_text_ids: bool

    @property
    def are_numbers(self) -> bool:
        return not (self.nodes or self.has_text_ids)

    def node(self, text: str) -> Hashable:
        if text in self.nodes:
            return self.nodes[text]
        # Only graphs of plain integers have no labels, and a newborn has only its number.
        return int(text) if not self.has_text_ids else text

    def restore(self, frame: pd.DataFrame, columns: Iterable[str]) -> pd.DataFrame:
        """Gives those columns the user's own nodes."""
        for name in () if self.are_numbers else columns:
            cells = frame[name].astype("category").cat
            nodes = np.fromiter([*(self.node(str(each)) for each in cells.categories), None], dtype=object)
            frame[name] = pd.Series(nodes[cells.codes.to_numpy()], dtype=object)
        return frame
