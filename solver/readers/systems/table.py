"""The lines of `solver.readers.formats` for matrices and models of physical systems."""

from solver.readers.recognition import Format

_VERSION_4 = rb"(.\0\0\0|\0\0[\3\4].).{8}([\0\1]\0\0\0.\0\0\0|\0\0\0[\0\1]\0\0\0.)[A-Za-z]"

SYSTEMS = (
    Format("MATLAB", "systems.matlab:read_matlab", magic=rb"MATLAB \d.{120}|\x89HDF|" + _VERSION_4),
    Format("NumPy", "systems.arrays:read_npy", magic=rb"\x93NUMPY", suffixes=".npy"),
    Format("Matrix Market", "systems.arrays:read_matrix_market", holds=r"\A%%?matrixmarket", suffixes=".mtx"),
    Format("EPA SWMM's sewer model", holds=r"^[ \t]*\[(conduits|subcatchments)\]", advice="Save its conduits as a CSV list of edges."),
    Format("EPANET", "systems.epanet:read_epanet", opening=r"(;[^\n]*+\s*+)*+\[(title|junctions|reservoirs|tanks|pipes|options)\][ \t]*[;\n]", holds=r"^[ \t]*\[(junctions|pipes)\][ \t]*(;|$)"),
    Format("MATPOWER", "systems.matpower:read_matpower", holds=r"^[ \t]*(\w+\.(bus|branch)|baseMVA)[ \t]*=[ \t]*[\[\d]|^function[ \t]+mpc[ \t]*="),
)  # fmt: skip
