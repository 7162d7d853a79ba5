"""A case file's assignments, applied in order. A statement that is not understood is refused, never skipped."""

from typing import NamedTuple

import numpy as np

from simlab.errors import CaseError
from simlab.files.matpower.arithmetic import MOST_CELLS, Reader, Value
from simlab.files.matpower.tokens import Token, statements


def _numbered(names: str, *columns: int) -> dict[str, int]:
    return dict(zip(names.split(), columns or range(1, len(names.split()) + 1), strict=True))


INDEXES = {
    "idx_bus": _numbered("PQ PV REF NONE")
    | _numbered("BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN"),
    "idx_brch": _numbered("F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS")
    | _numbered("PF QF PT QT MU_SF MU_ST ANGMIN ANGMAX MU_ANGMIN MU_ANGMAX", *range(14, 20), 12, 13, 20, 21),
    "idx_gen": _numbered("GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN")
    | _numbered("MU_PMAX MU_PMIN MU_QMAX MU_QMIN", *range(22, 26))
    | _numbered("PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF", *range(11, 22)),
    "idx_cost": _numbered("PW_LINEAR POLYNOMIAL") | _numbered("MODEL STARTUP SHUTDOWN NCOST COST"),
}
"""MATPOWER's column names, in the order its functions return them."""
CONSTANTS = {"Inf": np.inf, "inf": np.inf, "NaN": np.nan, "nan": np.nan, "pi": np.pi}
MOST_STATEMENTS = 2000


class Script(NamedTuple):
    name: str
    tables: dict[str, Value]
    """The fields of the case: `bus`, `gen` and so on."""


def read_script(source: str) -> Script:
    values: dict[str, Value] = {name: np.array([[value]]) for name, value in CONSTANTS.items()}
    name, prefix = "", "mpc."
    for number, tokens in enumerate(statements(source)):
        words, reader = [token.text for token in tokens[:80]], Reader(tokens, values)
        if words in (["return"], ["end"], ["endfunction"]):
            break
        if number > MOST_STATEMENTS or sum(np.size(value) for value in values.values()) > MOST_CELLS:
            reader.refuse("so long a program")
        if words[0] == "function" and number == 0 and "=" in words[:-1]:
            # The first format returned each table by itself.
            name, prefix = (
                words[words.index("=") + 1],
                "" if words.index("=") > 4 else words[1 + (words[1] == "[")] + ".",
            )
        elif words == ["define_constants"]:
            values |= {key: np.array([[float(n)]]) for index in INDEXES.values() for key, n in index.items()}
        elif words[0] == "[" and words[-2:-1] == ["="] and words[-1] in INDEXES:
            values |= _columns_named(tokens, words[-1])
        else:
            _assign(reader, values)
    tables = {key.removeprefix(prefix): value for key, value in values.items() if key.startswith(prefix)}
    if not prefix:  # Constants and column names stand beside the tables.
        tables = {key: value for key, value in tables.items() if key == "baseMVA" or np.size(value) > 1}
    if "bus" not in tables:
        raise CaseError("This is not a MATPOWER case: it has no mpc.bus matrix.")
    return Script(name, tables)


def _columns_named(tokens: list[Token], function: str) -> dict[str, Value]:
    names = [token.text for token in tokens[1:-3] if token.kind == "name" or token.text == "~"]
    return {name: np.array([[float(n)]]) for name, n in zip(names, INDEXES[function].values(), strict=False)}


def _assign(reader: Reader, values: dict[str, Value]) -> None:
    target = reader.name()
    place = reader.index(values[target]) if reader.next.text == "(" and target in values else None
    if not reader.take("="):
        reader.refuse(f'"{target[:40]}"')
    value = reader.expression()
    if reader.next.kind != "end":
        reader.refuse()
    if place is None:
        values[target] = value
        return
    changed = values[target].copy()
    shape = changed[place].shape
    fits = reader.numeric(value).shape == shape or 1 in shape and 1 in value.shape and value.size == np.prod(shape)
    if not fits and value.size != 1:
        reader.refuse("an assignment between matrices of these shapes")
    changed[place] = value.reshape(shape) if fits else value
    values[target] = changed
