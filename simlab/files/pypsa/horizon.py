"""PyPSA's three snapshot weightings as the length and the weight of a case's periods."""

from typing import NamedTuple

import numpy as np

from simlab.errors import CaseError
from simlab.files.pypsa.network import Floats, Network

LONGEST_PLAIN_HOURS = 24
"""Without storage, a weighting beyond this is taken as an hour that counts many times."""


class Horizon(NamedTuple):
    hours: float
    weights: Floats
    emission_scale: Floats
    """How much more a period counts in PyPSA's CO2 limit than in its objective."""

    @property
    def years(self) -> float:
        return float(self.hours * self.weights.sum() / 8760)


def horizon_of(network: Network) -> Horizon:
    money, stored, emitted = (_weighting(network, key) for key in ("objective", "stores", "generators"))
    even = bool(np.allclose(stored, stored[0], rtol=1e-9, atol=0))
    stores = [part for kind in ("storage_units", "stores") for part in network.parts(kind) if part.flag("active")]
    if stores and not even:
        problem = "the snapshots differ in length (their stores weighting), and SimLab's periods are all alike"
        raise stores[0].refusal("snapshots", f"{problem}. Resample the network to even steps.")
    hours = float(stored[0]) if stores or even and stored[0] <= LONGEST_PLAIN_HOURS else 1.0
    return Horizon(hours, money / hours, emitted / money)


def _weighting(network: Network, key: str) -> Floats:
    weights = network.weights.get(key, network.weights.get("weightings", np.ones(network.periods)))
    if not (usable := (weights >= 1e-6) & (weights <= 1e7)).all():
        where = f"Snapshot {usable.argmin() + 1}, {key} weighting"
        raise CaseError(f"must be from 0.000001 to 10,000,000, not {weights[usable.argmin()]:g}.", where)
    return weights
