"""The lines of `solver.readers.formats` for matrices and models of physical systems."""
# ruff: noqa: E501

from solver.readers.recognition import Format

_VERSION_4 = rb"(.\0\0\0|\0\0[\3\4].).{8}([\0\1]\0\0\0.\0\0\0|\0\0\0[\0\1]\0\0\0.)[A-Za-z]"
_MATLAB = rb"MATLAB \d.{120}|[ -~]{20}.{104}(\0[\1\2]IM|[\1\2]\0MI)|\x89HDF|" + _VERSION_4
_EPANET = r"(;[^\n]*+\s*+)*+\[(title|junctions|reservoirs|tanks|pipes|options)\][ \t]*[;\n]"
_MATPOWER = r"^[ \t]*+(\w+\.(bus|branch)|baseMVA)[ \t]*=[ \t]*[\[\d]|^function[ \t]+mpc[ \t]*="

_CALLED = r"(?:[-\d.(][-+\d.e^()/ ]{0,20}\* *|-)?(?:[\w.]{1,30}\(\s*+['\"]?){0,2}"
_ROWS = r"(?:[\[{]\s*+){1,2}(?:[-−+.\d]|true|false)"
_BY_R = r"(?:matrix|[rc]bind|structure)\(\s*+(?:data ?= ?)?c\("
_SHOWN = (
    r"\d\.\d+e[-+]\d+ +\*[ \t]*\n|columns? 1\b[ \w]*:?\n|\d+ ?[x×] ?\d+ [^\n]{0,40}(?:matrix|array)"
)
_PRINTED = "|".join([
    r'(?!<)[^"]{0,5000}?\\begin\{(?:\w*matrix\*?|array)\}',
    rf"{_CALLED}\[(?=[^\[\]]*?[;\n]\s*+[-−+.\d])\s*+[-−+.\d]",
    r"(?:[\w.]{1,30}\(\s*+(?:\[\s*+\[|')|\{\s*+\{)\s*+[-+.\dtf]",
    r"\[\s*+\[(?:[-+\d\s,.e\[\]]*?(?:[\d.]\s++[-+.\d]|\d\.(?!\d)|[^\d]\.\d|,\s*+\]|[/−;])|\s*+(?-i:True|False))",
    rf"{_SHOWN}|<\w[\w ]* sparse (?:matrix|array) of",
    r"(?![<{]|(?:strict|graph|digraph)\b)(?:[^\n]*+\n){0,200}?[ \t]*+(?:(?:\w*(?::\d+)?>+|(?:in |out)\[\d+\]:)\s*+)?(?:"
    rf"(?:[^\n;]{{0,80}}; *){{0,5}}[a-z_][\w.]*+ *(?:=|<-) *(?:{_CALLED}{_ROWS}|{_CALLED}\[ *(?:\.\.\.|[%#])|{_BY_R}|\d+×\d+)"
    r"|[a-z][\w.]*+ = *\n\s*+(?:[-−\d(]|column|diagonal|compressed|[xu]1\b)"
    rf"|\[,1\]|\[1,\] |{_BY_R}|(?:array|matrix|tensor)\(\[|\d+×\d+ [^\n]{{0,40}}matrix)",
])  # fmt: skip
"""LaTeX; MATLAB's brackets; a call; NumPy's rows that are not JSON; a display; a session's line."""

SYSTEMS = (
    Format("MATLAB", "systems.matlab:read_matlab", magic=_MATLAB),
    Format("NumPy", "systems.numpy_files:read_npy", magic=rb"\x93NUMPY", suffixes=".npy"),
    Format("NumPy", "systems.numpy_files:read_npz", member=r".*\.npy"),
    Format("Octave's own binary", magic=rb"Octave-1-[LB]", advice="Save it with save -v7 or save -text."),
    Format("Octave", "systems.octave_text:read_octave_text", holds=r"\A(?:[#%][^\n]*+\n++){0,20}?[#%] name: .*\n[#%] type: .*\n(?:[#%] (?:rows|ndims|nnz|elements|size|classname|base)\b|(?<=scalar\n)|(?<=bool\n)|(?<=handle\n))"),
    Format("Matrix Market", "systems.matrix_market:read_matrix_market", holds=r"\A%%?matrixmarket", suffixes=".mtx"),
    Format("EPA SWMM's sewer model", holds=r"^[ \t]*+\[(conduits|subcatchments)\]", advice="Save its conduits as a CSV list of edges."),
    Format("EPANET", "systems.epanet:read_epanet", opening=_EPANET, holds=r"^[ \t]*+\[(junctions|pipes)\][ \t]*(;|$)"),
    Format("MATPOWER", "systems.matpower:read_matpower", holds=_MATPOWER),
    Format("printed matrix", "systems.printed:read_printed", opening=_PRINTED, suffixes=".m .tex"),
)  # fmt: skip
