"""The sparse matrices of `scipy.sparse.save_npz`."""

import io

import numpy as np

from krho.graph.edges import Edges
from krho.graph.formats.binary.guards import open_archive, reporting_damage
from krho.graph.libraries.matrices import from_scipy
from krho.graph.options import ReadOptions
from krho.graph.text.source import InputFile


def read_npz(file: InputFile, options: ReadOptions, max_bytes: int) -> Edges:
    """Row i is node i, from 0. Neither NumPy nor SciPy is allowed to unpickle."""
    from scipy.sparse import load_npz

    with reporting_damage(file, "sparse matrix"):
        with open_archive(file, max_bytes) as archive:
            if not {"format.npy", "shape.npy"} <= set(archive.namelist()):
                raise file.error(
                    "these NumPy arrays are not from scipy.sparse.save_npz: "
                    "load them in Python, and pass the matrix or the edges to krho.solve"
                )
            shape = np.load(archive.open("shape.npy"), allow_pickle=False)
        file.check_node_count(int(shape.max()), None)
        matrix = load_npz(io.BytesIO(file.data))
        if hasattr(matrix, "check_format"):  # SciPy's routines trust the indices.
            matrix.check_format(full_check=True)
        return from_scipy(file, matrix, options)
