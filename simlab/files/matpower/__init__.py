"""MATPOWER case files. They are MATLAB programs, but are read here as data and never run."""

from simlab.case.model import Case
from simlab.files.decode import decode


def read_matpower(content: bytes) -> Case:
    """The case's description and its import warnings list what was left out."""
    from simlab.files.matpower.network import case_from_tables  # Most runs never need these.
    from simlab.files.matpower.script import read_script

    return case_from_tables(read_script(decode(content)))
