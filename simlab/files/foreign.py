"""Files of other grid tools, which SimLab does not read: each is named for what it is, with the way in."""

import re
from pathlib import PurePath

from simlab.errors import CaseError

START_BYTES = 200_000
PSSE = (
    "This is a PSS/E {}. Convert a RAW file of version 33 in MATPOWER, with "
    "savecase('case.m', psse2mpc('case.raw')), and open the .m file. It has no costs, so add offers afterwards."
)
PANDAPOWER = (
    "This is a pandapower network. In Python, run pandapower.converter.matpower.to_mpc(net, 'case.mat', init='flat'), "
    "and open the .mat file."
)
PYPOWER = (
    "This is a PYPOWER case: a Python program, which SimLab never runs. If you trust it, run "
    "scipy.io.savemat('case.mat', {'mpc': ppc}) on the dictionary that it returns, and open the .mat file."
)
PYTHON = (
    "This is a Python program, which SimLab never runs. If it builds a PyPSA network, end it with "
    "n.export_to_netcdf('case.nc'), and open that file."
)
POWERWORLD = (
    "This is a PowerWorld {}. In PowerWorld Simulator, use File, Save Case As with the type MATPOWER (*.m), "
    "and open the .m file."
)
PICKLE = (
    "This is a Python pickle, which SimLab never loads, since that would run it. Load it yourself if you trust it, "
    "and save it for MATPOWER (.mat) or as a PyPSA CSV folder."
)
BY_EXTENSION = {
    ".raw": PSSE.format("RAW file"),
    ".rawx": PSSE.format("RAWX file"),
    ".sav": PSSE.format("saved case, if it holds a grid"),
    ".pwb": POWERWORLD.format("case"),
    ".pwd": POWERWORLD.format("one-line diagram, without its case"),
    ".aux": POWERWORLD.format("auxiliary file"),
    ".py": PYTHON,
    ".ipynb": PYTHON,
    **dict.fromkeys((".p", ".pkl", ".pickle"), PICKLE),
    ".pfd": "This is a PowerFactory project. Export it as PSS/E RAW, and convert that with MATPOWER's psse2mpc.",
    ".epc": "This is a PSLF case. Save it as PSS/E RAW, and convert that with MATPOWER's psse2mpc.",
}
_OWN_FORMATS = re.compile(rb'"format"\s{0,9}:\s{0,9}"simlab-case"|\bmpc\.bus\s{0,9}=|\A(PK\x03\x04|MATLAB|\x89HDF)')
_BY_CONTENT = (
    (rb'"_class\\?"\s{0,9}:\s{0,9}\\?"pandapowerNet|"_module"\s{0,9}:\s{0,9}"pandapower', PANDAPOWER),
    (rb"""(?m)^[ \t]{0,40}ppc\[["'](bus|baseMVA)["']\] {0,9}=""", PYPOWER),
    (
        rb"(?i)\b0 {0,9}/ {0,9}END OF (BUS|SYSTEM-WIDE) DATA|\A[^\n]{0,200}/[^\n]{0,20}PSS(\(tm\))?[/\xc2\xae]{0,2}E",
        PSSE.format("RAW file"),
    ),
    (rb'"caseid"\s{0,9}:\s{0,9}\{\s{0,99}"fields"', PSSE.format("RAWX file")),
    (rb"(?im)^(DATA {0,9}\( {0,9}Bus {0,9}, {0,9}\[|Bus {0,9}\((Number|BusNum),)", POWERWORLD.format("auxiliary file")),
)


def refuse_foreign(name: str, content: bytes) -> None:
    """Raises `CaseError` for such a file, by its content or else its extension. Only its start is looked at."""
    start = content[:START_BYTES].replace(b"\0", b"")  # Without its zeros, UTF-16 reads as ASCII.
    if _OWN_FORMATS.search(start):
        return
    for pattern, message in _BY_CONTENT:
        if re.search(pattern, start):
            raise CaseError(message)
    if (suffix := PurePath(name.strip()).suffix.lower()) in BY_EXTENSION:
        raise CaseError(BY_EXTENSION[suffix])
