"""MATLAB's .mat of every version, and other HDF5 files."""

from solver.readers.draft import Draft
from solver.readers.limits import MAX_BYTES, check_count
from solver.readers.options import Log
from solver.readers.source import Source
from solver.readers.systems.isolation import run_isolated
from solver.readers.systems.state_space import model_draft
from solver.readers.systems.variables import MAX_VARIABLES, Unread, Variables, sparse_columns


def read_matlab(source: Source, log: Log) -> Draft:
    kind = "HDF5" if source.data.startswith(b"\x89HDF") else "MATLAB"
    crashed = f"The {kind} file is damaged or cut short."
    listed, arrays = run_isolated("matlab_child.py", source.data, crashed, MAX_BYTES, MAX_VARIABLES)
    check_count(len(listed), MAX_VARIABLES, "variables")
    variables: Variables = {}
    for key, (name, form, detail) in enumerate(listed):
        if form == "sparse":
            parts = (arrays[f"{key}{part}"] for part in ("", ".rows", ".starts"))
            variables[name] = sparse_columns(next(parts), next(parts), next(parts), tuple(detail))
        elif form == "unread":
            variables[name] = Unread(detail[0], tuple(detail[1]))
        else:
            variables[name] = detail if form == "texts" else arrays[f"{key}"]
    return model_draft(f"{kind} matrix", variables, log)
