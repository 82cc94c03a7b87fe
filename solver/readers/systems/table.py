"""The lines of `solver.readers.formats` for matrices and models of physical systems."""

from solver.readers.recognition import Format

_VERSION_4 = rb"(.\0\0\0|\0\0[\3\4].).{8}([\0\1]\0\0\0.\0\0\0|\0\0\0[\0\1]\0\0\0.)[A-Za-z]"

SYSTEMS = (
    Format("MATLAB", "systems.matlab:read_matlab", magic=rb"MATLAB \d.{120}|\x89HDF|" + _VERSION_4),
    Format("NumPy", "systems.arrays:read_npy", magic=rb"\x93NUMPY", suffixes=".npy"),
    Format("Matrix Market", "systems.arrays:read_matrix_market", holds=r"\A%%?matrixmarket", suffixes=".mtx"),
)  # fmt: skip
