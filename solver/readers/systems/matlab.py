"""MATLAB's .mat, versions 4 to 7."""

import json
import struct
import subprocess
import sys
import zlib
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp

from solver.model import checks
from solver.model.errors import FormatError, LimitError
from solver.readers.draft import Draft
from solver.readers.limits import MAX_BYTES, MAX_RECORDS, check_bytes
from solver.readers.options import Log
from solver.readers.source import Source
from solver.readers.systems.arrays import check_shape, matrix_draft
from solver.scenario.scenario import check_size

SCALARS = ("input_variance", "placement_budget", "attack_budget")
_BY_NODE = {"labels": "label", "placement_costs": "placement_cost", "attack_costs": "attack_cost"}
_DAMAGED = "The .mat file is damaged or cut short."
_COMPRESSED = 15


def read_matlab(source: Source, log: Log) -> Draft:
    data = source.data
    if data.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise FormatError(
            "This is a MATLAB v7.3 (HDF5) file. Save it again with save('network.mat', 'A', '-v7')."
        )
    _check_expanded_size(data)
    found = _described(data, log.options.sheet or "")
    name, shapes = found["name"], found["shapes"]
    if name not in shapes:
        sizes = (
            f"{key} ({' × '.join(map(str, shape))})" for key, shape in list(shapes.items())[:9]
        )
        wanted = f"matrix named {checks.shown(name)}" if name else "square matrix"
        raise FormatError(f"The file has no {wanted}. Its matrices: {', '.join(sizes) or 'none'}.")
    check_shape(shape := tuple(shapes[name]))
    if "entries" not in found:
        check_size(shape[0], found["count"])
        raise FormatError("The matrix must hold real numbers only.")
    rows, columns, values = found["entries"]
    draft = matrix_draft("MATLAB matrix", sp.csr_array((values, (rows, columns)), shape))
    draft.index = {str(node + 1): node for node in range(shape[0])}
    log.note(f"The matrix is the variable {checks.shown(name)}.")
    others = [key for key in found.get("square", []) if shapes[key][0] > 1][:5]
    log.offer("sheet", {key: f"Use the variable {key}" for key in others}, name)
    _take_extras(draft, found.get("extras", {}))
    return draft


def _check_expanded_size(data: bytes) -> None:
    if not data.startswith(b"MATLAB"):
        return
    order, position, total = "<" if data[126:128] == b"IM" else ">", 128, 0
    while position + 8 <= len(data):
        kind, length = struct.unpack_from(f"{order}II", data, position)
        body, position = data[position + 8 : position + 8 + length], position + 8 + length
        if length == 0 or len(body) < length:
            raise FormatError(_DAMAGED)
        try:
            if kind == _COMPRESSED:
                length = len(zlib.decompressobj().decompress(body, MAX_BYTES - total + 1))
        except zlib.error:
            raise FormatError(_DAMAGED) from None
        check_bytes(total := total + length, "The file expands to")


def _described(data: bytes, wanted: str) -> dict[str, Any]:
    extras = [*SCALARS, *_BY_NODE, "B", "b", "sensor_noise", "placed"]
    program = Path(__file__).with_name("matlab_child.py")
    command = [sys.executable, "-P", str(program), json.dumps([wanted, extras, MAX_RECORDS])]
    try:
        child = subprocess.run(command, input=data, capture_output=True, timeout=30, check=True)
    except subprocess.CalledProcessError:
        raise FormatError(_DAMAGED) from None
    except subprocess.TimeoutExpired:
        raise LimitError("The .mat file took over 30 seconds to read. Save A alone.") from None
    return dict(json.loads(child.stdout))


def _take_extras(draft: Draft, extras: dict[str, list[Any]]) -> None:
    size = len(draft.index)
    for name, attribute in _BY_NODE.items():
        if len(extras.get(name, ())) == size:
            for node, value in enumerate(extras[name]):
                draft.attributes.setdefault(node, {})[attribute] = value
    draft.settings |= {name: extras[name][0] for name in SCALARS if len(extras.get(name, ())) == 1}
    entry = extras.get("B") or extras.get("b") or []
    if len(entry) == size and len(driven := np.flatnonzero(entry)) == 1:
        draft.settings["input_node"] = int(driven[0])
    if noise := extras.get("sensor_noise"):
        full = len(noise) == size * size > 1
        shaped = np.reshape(noise, (size, size)) if full else noise
        draft.settings["sensor_noise"] = noise[0] if len(noise) == 1 else shaped
    if all(node in range(1, size + 1) for node in extras.get("placed", ())):
        draft.settings["sensors"] = [int(node) - 1 for node in extras.get("placed", ())]
