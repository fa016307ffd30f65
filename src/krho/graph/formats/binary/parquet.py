"""Parquet, read by pyarrow as a pandas frame."""

import io

from krho.graph.edges import Edges
from krho.graph.formats.binary.guards import check_content, import_extra, reporting_damage
from krho.graph.libraries.frames import from_pandas
from krho.graph.options import ReadOptions
from krho.graph.text.source import InputFile


def read_parquet(file: InputFile, options: ReadOptions, max_bytes: int) -> Edges:
    """A table of edges, or a matrix that pandas wrote. Nested columns are skipped."""
    parquet = import_extra(file, "pyarrow.parquet", "parquet")
    with reporting_damage(file, "Parquet file"):
        metadata = parquet.read_metadata(io.BytesIO(file.data))
        groups = [metadata.row_group(group) for group in range(metadata.num_row_groups)]
        # A run of equal values takes next to no bytes in the file, but its full width in memory.
        schema = metadata.schema
        width = sum(max(8, schema.column(column).length) for column in range(len(schema)))
        size = sum(max(group.total_byte_size, group.num_rows * width) for group in groups)
        check_content(file, size, max_bytes)
        flat = [field.name for field in schema.to_arrow_schema() if not field.type.num_fields]
        if len(flat) < len(schema.to_arrow_schema()):
            file.warn("columns of lists or records are skipped, and --columns does not count them")
        # As a dictionary, a long text that many rows share is held once.
        reader = parquet.ParquetFile(io.BytesIO(file.data), read_dictionary=flat)
        frame = reader.read(flat, use_threads=False).to_pandas(use_threads=False)
    return from_pandas(file, frame, options)
