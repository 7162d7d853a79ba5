"""MATPOWER case files. A `.m` file is a MATLAB program, but is read here as data and never run."""

from simlab.case.model import Case
from simlab.files.decode import decode


def read_matpower(content: bytes) -> Case:
    """The case's description and its import warnings list what was left out."""
    from simlab.files.matpower.network import case_from_tables  # Most runs never need these.
    from simlab.files.matpower.script import read_script

    return case_from_tables(read_script(decode(content)))


def read_mat(content: bytes) -> Case:
    """From MATLAB's binary form, as `savecase` writes it."""
    from simlab.files.matpower.matfile import read_matfile
    from simlab.files.matpower.network import case_from_tables

    return case_from_tables(read_matfile(content))


def write_matpower(case: Case) -> bytes:
    """A `.m` file. A rule that a DC optimal power flow cannot hold is refused by name."""
    from simlab.files.matpower.export import Export

    return Export(case).text().encode()


def matpower_export_warnings(case: Case) -> list[str]:
    """What `write_matpower` leaves out or rearranges. The file's opening comment holds them too."""
    from simlab.files.matpower.export import Export

    return Export(case).notes.sentences()
