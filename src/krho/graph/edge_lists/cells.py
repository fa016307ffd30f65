"""The further columns of an edge list, each split only when it is asked for."""

from dataclasses import dataclass

from krho.errors import InputError
from krho.graph.options import ReadOptions
from krho.graph.text.fields import FieldTable, split_rows
from krho.graph.text.numbers import read_decimals, read_weights
from krho.graph.weights import Decimals
from krho.runtime.arrays import Flags


@dataclass(frozen=True)
class TextCells:
    """The `Cells` of the rows from `start` on. `table` already holds their `columns`."""

    table: FieldTable
    columns: list[int]
    start: int
    options: ReadOptions

    def _split(self, column: int, limit: int = 0) -> tuple[FieldTable, int]:
        if column in self.columns:
            return self.table, self.columns.index(column)
        return split_rows(self.table.source, self.table.dialect, [column], self.start, limit), 0

    def texts(self, column: int, limit: int | None = None) -> list[str]:
        table, slot = self._split(column, limit or 0)
        return table.texts(table.spans[slot, :limit])

    def numbers(self, column: int) -> tuple[Decimals, Flags]:
        return read_decimals(*self._split(column), self.options.decimal)

    def weights(self, column: int, needed: Flags) -> Decimals:
        name = self.options.weight or ""
        key = "weight" if name.isdecimal() else name or "weight"
        return read_weights(*self._split(column), self.options.decimal, needed, key)

    def error(self, message: str, row: int) -> InputError:
        return self.table.source.error(message, self.table.position(row))
