import io
import struct
import zlib

import numpy as np
import pytest
from scipy.io import savemat

from simlab.errors import CaseError
from simlab.files.matpower import read_mat, read_matpower
from simlab.files.matpower.script import read_script
from tests.files.test_fuzz import damaged, survives
from tests.files.test_matpower import TEXT

TABLES = read_script(TEXT).tables
MPC = TABLES | {"bus_name": np.array(TABLES["bus_name"], object)}


def saved(variables, **options):
    savemat(file := io.BytesIO(), variables, **options)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [saved({"mpc": MPC}), saved({"note": "hello", "grid": MPC}, do_compression=True), saved(TABLES)],
    ids=["plain", "compressed", "loose tables"],
)
def test_it_opens_as_its_m_file_does(content):
    case, expected = read_mat(content), read_matpower(TEXT.encode())
    assert (case.components, case.import_warnings) == (expected.components, expected.import_warnings)


def test_what_else_the_structure_holds_is_named():
    case = read_mat(saved({"mpc": MPC | {"order": {"a": {"b": {"c": 1}}}, "z": np.array([[1j]])}}))
    assert "The import left out the tables mpc.order and mpc.z." in case.import_warnings


def bomb():
    packer = zlib.compressobj(1)
    packed = b"".join(packer.compress(bytes(1_000_000)) for _ in range(51)) + packer.flush()
    return saved({})[:128] + struct.pack("<II", 15, len(packed)) + packed


def declared_huge():
    return saved({"bus": np.ones((7, 3))}).replace(struct.pack("<ii", 7, 3), struct.pack("<ii", 2**31 - 1, 2**31 - 1))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (bomb, "Unpacked, the file is over 50 MB"),
        (declared_huge, "over 5,000,000 numbers"),
        (lambda: saved({"mpc": MPC})[:-40], "damaged or cut short"),
        (lambda: saved({"one": MPC, "two": MPC}), "several cases, such as one and two"),
        (lambda: saved({"prices": np.ones(3)}), "not a MATPOWER case"),
        (lambda: b"MATLAB 7.3 MAT-file", "version 7.3.*'-v7'"),
        (lambda: b"# Created by Octave", "not a MAT-file.*savecase"),
    ],
)
def test_refusals_say_what_to_do(make, words):
    with pytest.raises(CaseError, match=words):
        read_mat(make())


def test_fuzz():
    content = saved({"mpc": MPC})
    survives(lambda chance: read_mat(damaged(content, chance)))
