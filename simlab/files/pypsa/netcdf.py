"""A PyPSA netCDF file as a network."""

import base64
import importlib.util
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simlab import watch
from simlab.case.limits import MAX_COMPONENTS, MAX_PERIODS
from simlab.errors import CaseError
from simlab.files.guards import MAX_ARCHIVE_MEMBERS, SMALLER_CASE, check_size, too_many
from simlab.files.notes import Notes
from simlab.files.pypsa.attributes import NOT_COMPONENTS, READ, RESULT
from simlab.files.pypsa.folder import WEIGHTS
from simlab.files.pypsa.network import MOST_CELLS, Floats, Network, Table, as_name, several_periods
from simlab.files.pypsa.scenarios import check_scenarios, joined

Variables = dict[str, NDArray[Any]]
HDF5_MARK = b"\x89HDF\r\n\x1a\n"
MOST_SECONDS = 20.0
AGAIN = "Save it again from PyPSA, with export_to_netcdf or export_to_csv_folder."
REFUSALS = {
    "damaged": f"The file is damaged, or is not a netCDF-4 file. {AGAIN}",
    "variables": str(too_many("The file", MAX_ARCHIVE_MEMBERS, "variables", AGAIN)),
    "values": str(too_many("Unpacked, the file", MOST_CELLS, "values", SMALLER_CASE)),
    "links": f"The file links to data elsewhere, which SimLab never follows. {AGAIN}",
    "packing": f"The file is packed in a way that SimLab does not read. {AGAIN}",
    "pytables": f"This is PyPSA's HDF5 format, which SimLab does not read. {AGAIN}",
}
_SKIPPED = rf"\w+?_t_({RESULT})(_i)?|(shapes|sub_networks)_\w+"


def read_network(content: bytes) -> Network:
    check_size("The file", content)
    if content.startswith(b"CDF"):
        raise CaseError(f"This is the old netCDF-3 format, which SimLab does not read. Install netCDF4. {AGAIN}")
    if not content.startswith(HDF5_MARK):
        raise CaseError(REFUSALS["damaged"])
    answer = _run_worker(content)
    variables = {name: _array(variable) for name, variable in answer["variables"].items()}
    if "buses_i" not in variables:
        raise CaseError("This netCDF file is not a PyPSA network: it has no buses. Open one from export_to_netcdf.")
    if "snapshots_period" in variables:
        raise several_periods()
    notes, name = Notes(), answer["name"]
    for unknown in (key for key in variables if not key.startswith((*READ, *NOT_COMPONENTS, "scenario"))):
        notes.add("The import did not read variables that are no part of a PyPSA network", unknown)
    if "scenario" not in variables:
        return _network(name, variables, notes, None)
    check_scenarios(variables["scenario"].size)
    names = _names(variables, "scenario")
    scenarios = {each: _network(name, variables, notes, (n, len(names))) for n, each in enumerate(names)}
    return joined(scenarios, _numbers(variables, "scenario_weight", (len(scenarios),)).tolist())


def _run_worker(content: bytes) -> dict[str, Any]:
    if importlib.util.find_spec("h5py") is None:
        raise CaseError("Reading netCDF needs h5py. Run pip install h5py, or open the network as a CSV folder.")
    program = [sys.executable, "-P", str(Path(__file__).with_name("hdf5_worker.py"))]
    limits = [str(MAX_ARCHIVE_MEMBERS), str(MOST_CELLS), _SKIPPED]
    # "::" turns off HDF5's plugins, and one thread keeps NumPy within the worker's limit on memory.
    environment = os.environ | {"HDF5_PLUGIN_PRELOAD": "::", "OPENBLAS_NUM_THREADS": "1"}
    seconds = min(MOST_SECONDS, watch.current().check())
    try:
        done = subprocess.run(program + limits, input=content, capture_output=True, timeout=seconds, env=environment)
    except subprocess.TimeoutExpired:
        raise CaseError(f"Reading the file took over {seconds:.0f} s, so it may be damaged. {AGAIN}") from None
    except OSError as error:
        raise CaseError(f"The netCDF reader cannot start: {error.strerror}. Open a CSV folder instead.") from None
    answer: dict[str, Any] = {"refused": "damaged"} if done.returncode else json.loads(done.stdout)
    if "refused" in answer:
        raise CaseError(REFUSALS[answer["refused"]])
    return answer


def _array(variable: dict[str, Any]) -> NDArray[Any]:
    if "texts" in variable:
        return np.array([text.strip() for text in variable["texts"]], object).reshape(variable["shape"])
    return np.frombuffer(base64.b64decode(variable["numbers"]), "<f8").reshape(variable["shape"])


def _misshapen(key: str) -> CaseError:
    return CaseError(f"is missing, or has the wrong type or shape. {AGAIN}", f"The variable {key[:80]}")


def _shaped(variables: Variables, key: str, shape: tuple[int, ...]) -> NDArray[Any]:
    if key not in variables or variables[key].shape != shape:
        raise _misshapen(key)
    return variables[key]


def _numbers(variables: Variables, key: str, shape: tuple[int, ...]) -> Floats:
    if _shaped(variables, key, shape).dtype == object:
        raise _misshapen(key)
    return variables[key]


def _names(variables: Variables, key: str) -> list[str]:
    if key not in variables or variables[key].ndim != 1:
        raise _misshapen(key)
    if variables[key].size > MAX_COMPONENTS:
        raise too_many("The network", MAX_COMPONENTS, "components", SMALLER_CASE)
    return list(map(as_name, variables[key].tolist()))


def _network(name: str, variables: Variables, notes: Notes, scenario: tuple[int, int] | None) -> Network:
    """`scenario` is which one to read, and how many there are."""
    periods = max(variables["snapshots"].size, 1) if "snapshots" in variables else 1
    if periods > MAX_PERIODS:
        raise too_many("The network", MAX_PERIODS, "snapshots", "Export fewer, or resample them.")
    stated = [key for key in WEIGHTS if f"snapshots_{key}" in variables]
    weights = {key: _numbers(variables, f"snapshots_{key}", (periods,)) for key in stated}
    tables = {kind: _table(variables, kind, periods, scenario) for kind in READ if f"{kind}_i" in variables}
    return Network(name, periods, weights, tables, notes)


def _table(variables: Variables, kind: str, periods: int, scenario: tuple[int, int] | None) -> Table:
    watch.current().check()
    table = Table(_names(variables, f"{kind}_i"))
    which, layers = (scenario[0], scenario[1:]) if scenario else (0, ())
    for key in (key for key in variables if key.startswith(f"{kind}_") and not key.endswith("_i")):
        attribute = key.removeprefix(f"{kind}_")
        if attribute.startswith("pw_"):
            remedy = "holds piecewise curves, which SimLab does not read. Give each segment a generator of its own."
            raise CaseError(remedy, f"The variable {key[:80]}")
        if attribute.startswith("t_"):
            names = _names(variables, f"{key}_i")
            values = _numbers(variables, key, (periods, *layers, len(names)))
            columns = (values[:, which] if scenario else values).T
            # A scenario that has no series of its own is stored as a column of NaN.
            given = (pair for pair in zip(names, columns, strict=True) if not scenario or not np.isnan(pair[1]).all())
            table.series[attribute[2:]] = dict(given)
        else:
            cells = _shaped(variables, key, (*layers, len(table.names)))
            table.static[attribute] = (cells[which] if scenario else cells).tolist()
    return table
