"""A program that reads a netCDF-4 file from standard input, and writes its variables as JSON.

The HDF5 library can hang or crash on a damaged file, so it runs in a process of its own. Its arguments are the most
variables, the most values, and a pattern for the names of variables to skip.
"""

import base64
import io
import json
import math
import re
import sys
from contextlib import suppress
from typing import Any

import h5py
import numpy as np

MOST_MEMORY_BYTES = 2_000_000_000
MOST_TEXT_BYTES = 50_000_000
BUILT_IN_FILTERS = (h5py.h5z.FILTER_DEFLATE, h5py.h5z.FILTER_SHUFFLE, h5py.h5z.FILTER_FLETCHER32)


class Refused(Exception):
    """Its argument is a key of `netcdf.REFUSALS`."""


def read(content: bytes, most_variables: int, most_values: int, skipped: str) -> dict[str, Any]:
    with h5py.File(io.BytesIO(content), "r") as file:
        if len(file) > most_variables:
            raise Refused("variables")
        if any(not isinstance(file.get(name, getlink=True), h5py.HardLink) for name in file):
            raise Refused("links")
        if isinstance(file.get("buses"), h5py.Group):
            raise Refused("pytables")
        variables = {name: file[name] for name in file if not re.fullmatch(skipped, name)}
        variables = {name: each for name, each in variables.items() if isinstance(each, h5py.Dataset)}
        if sum(map(_declared_values, variables.values())) > most_values:
            raise Refused("values")
        name = file.attrs.get("network_name", "")
        return {
            "name": name.decode() if isinstance(name, bytes) else str(name),
            "variables": {name: _variable(each) for name, each in variables.items()},
        }


def _declared_values(variable: Any) -> int:
    """Checked before any are read. A chunk is unpacked whole, however little of it is in use."""
    if variable.external or variable.is_virtual:
        raise Refused("links")
    storage = variable.id.get_create_plist()
    filters = {storage.get_filter(n)[0] for n in range(storage.get_nfilters())}
    if not filters <= set(BUILT_IN_FILTERS) or "scale_factor" in variable.attrs or "add_offset" in variable.attrs:
        raise Refused("packing")
    values = max(math.prod(max(size, 1) for size in variable.shape), math.prod(variable.chunks or ()))
    return int(values * math.ceil(variable.dtype.itemsize / 8))


def _variable(variable: Any) -> dict[str, Any]:
    if h5py.check_string_dtype(variable.dtype):
        return {"shape": variable.shape, "texts": np.ravel(variable.asstr("utf-8")[()]).tolist()}
    if variable.dtype.kind not in "biuf":
        raise Refused("damaged")
    numbers = np.array(variable[()], "<f8")
    if "_FillValue" in variable.attrs:
        numbers[numbers == variable.attrs["_FillValue"]] = math.nan
    return {"shape": variable.shape, "numbers": base64.b64encode(numbers.tobytes()).decode()}


def _limit_memory() -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY_BYTES, MOST_MEMORY_BYTES))


def main() -> None:
    _limit_memory()
    most_variables, most_values, skipped = int(sys.argv[1]), int(sys.argv[2]), sys.argv[3]
    try:
        answer = json.dumps(read(sys.stdin.buffer.read(), most_variables, most_values, skipped))
        if len(answer) > MOST_TEXT_BYTES + 11 * most_values:
            raise Refused("values")
    except Refused as refusal:
        answer = json.dumps({"refused": refusal.args[0]})
    sys.stdout.write(answer)


if __name__ == "__main__":
    main()
