import io
import random

import h5py
import numpy as np
import pytest
from pytest import approx

from simlab.errors import CaseError
from simlab.files.pypsa import netcdf, read_netcdf
from tests.files.test_fuzz import ROUNDS
from tests.markets import cleared

WET_OR_DRY = {
    "snapshots": [0],
    "scenario": ["wet", "dry"],
    "scenario_weight": [0.75, 0.25],
    "buses_i": ["A"],
    "loads_i": ["Town"],
    "loads_bus": [["A"], ["A"]],
    "loads_p_set": [[100], [100]],
    "generators_i": ["Hydro", "Gas"],
    "generators_bus": [["A", "A"], ["A", "A"]],
    "generators_p_nom": [[100, 0], [100, 0]],
    "generators_p_max_pu": [[1, 1], [0.4, 1]],
    "generators_p_nom_extendable": [[0, 1], [0, 1]],
    "generators_capital_cost": [[0, 10], [0, 10]],
    "generators_marginal_cost": [[2, 50], [2, 80]],
}


def saved(variables, add=lambda file: None):
    with h5py.File(content := io.BytesIO(), "w") as file:
        for name, values in variables.items():
            file[name] = np.array(values, h5py.string_dtype() if np.array(values).dtype.kind == "U" else float)
        add(file)
    return content.getvalue()


def test_scenarios_follow_one_another_and_share_what_is_built():
    outcome = cleared(read_netcdf(saved(WET_OR_DRY)))
    assert outcome.totals.cost == approx(10 * 60 + 0.75 * 2 * 100 + 0.25 * (2 * 40 + 80 * 60))


@pytest.mark.parametrize(
    ("add", "words"),
    [
        (lambda file: file.create_dataset("buses_x", (10**6, 10**6), "f8", compression="gzip"), "5,000,000 values"),
        (lambda file: file.update(buses_x=h5py.ExternalLink("other.nc", "/x")), "never follows"),
        (lambda file: file.create_dataset("buses_x", (1,), "f8", external=[("other.bin", 0, 8)]), "never follows"),
        (lambda file: file.update(buses_x=[1.0, 2.0, 3.0]), "buses_x: .*wrong type or shape"),
    ],
)
def test_refusals_say_what_to_do(add, words):
    with pytest.raises(CaseError, match=words):
        read_netcdf(saved(WET_OR_DRY, add))


def test_a_reader_that_takes_too_long_is_stopped(monkeypatch):
    monkeypatch.setattr(netcdf, "MOST_SECONDS", 0.01)
    with pytest.raises(CaseError, match="took over"):
        read_netcdf(saved(WET_OR_DRY))


def test_fuzz(monkeypatch):
    """Each round starts a process, so there are few."""
    monkeypatch.setattr(netcdf, "MOST_SECONDS", 2)
    content, refused = saved(WET_OR_DRY), 0
    places = [n for n, byte in enumerate(content) if byte]
    for seed in range(ROUNDS // 30):
        chance, changed = random.Random(seed), bytearray(content)
        for place in chance.sample(places, 3):
            changed[place] = chance.randrange(256)
        try:
            assert read_netcdf(bytes(changed)).buses
        except CaseError:
            refused += 1
    assert refused
