"""PyPSA networks, as a CSV folder or a netCDF file, without PyPSA installed."""

import re
from collections.abc import Iterable, Mapping

from simlab.case.model import Case

_ONLY_IN_PYPSA = re.compile(
    r"(snapshots|global_constraints|(generators|loads|links|lines|stores|storage_units)-[ps]_\w+)\.csv"
)
_PYPSA_HEADING = re.compile(rb"\b(bus0|p_nom|p_nom_extendable|p_set|pypsa_version)\b")
_TABLES = ("network.csv", "generators.csv", "loads.csv", "lines.csv", "links.csv")


def file_name(path: str) -> str:
    return re.split(r"[/\\]", path)[-1].lower()


def is_pypsa(names: Iterable[str]) -> bool:
    """Whether these files are a CSV folder. Given their contents too, it also knows one written by hand."""
    files = {file_name(name): name for name in names}
    if "buses.csv" not in files:
        return False
    if any(map(_ONLY_IN_PYPSA.fullmatch, files)):
        return True
    starts = [names[files[table]][:2000] for table in _TABLES if table in files] if isinstance(names, Mapping) else []
    return any(_PYPSA_HEADING.search(start.partition(b"\n")[0]) for start in starts)


def read_pypsa(files: Mapping[str, bytes]) -> Case:
    """From the files of a CSV folder, by name. The case's import warnings say what was left out or assumed."""
    from simlab.files.pypsa.folder import read_folder  # Most runs never need these.
    from simlab.files.pypsa.importer import case_from_network

    return case_from_network(read_folder({path: (file_name(path), content) for path, content in files.items()}))


def read_netcdf(content: bytes) -> Case:
    from simlab.files.pypsa.importer import case_from_network
    from simlab.files.pypsa.netcdf import read_network

    return case_from_network(read_network(content))


def write_pypsa(case: Case) -> dict[str, bytes]:
    """The files of a CSV folder, by name. A rule that PyPSA cannot hold is refused by name."""
    from simlab.files.pypsa.export import Export

    return Export(case).files()


def pypsa_export_warnings(case: Case) -> list[str]:
    """What `write_pypsa` leaves out or rearranges. The folder's meta.json holds them too."""
    from simlab.files.pypsa.export import Export

    return Export(case).notes.sentences()
