"""A stochastic network as one horizon: its scenarios follow one another, each weighted by its probability."""

import numpy as np

from simlab.case.checks import check_counts
from simlab.case.values import shown
from simlab.errors import CaseError
from simlab.files.pypsa.attributes import NO_EFFECT, READ
from simlab.files.pypsa.network import Network, Table

MOST_SCENARIOS = 100
ONE_SCENARIO = "Export one scenario, from n.get_scenario(name)."
_COUPLING = ("committable", "ramp_limit_up", "ramp_limit_down")


def check_scenarios(count: int) -> None:
    if not 0 < count <= MOST_SCENARIOS:
        raise CaseError(f"The network has {count:,} scenarios, and SimLab opens 1 to {MOST_SCENARIOS}. {ONE_SCENARIO}")


def joined(scenarios: dict[str, Network], probabilities: list[float]) -> Network:
    """This is exact only while nothing but what is built ties one snapshot to another."""
    networks = list(scenarios.values())
    first, periods = networks[0], networks[0].periods
    check_counts(sum(len(table.names) for table in first.tables.values()), 0, periods * len(networks), 0)
    for network in networks:
        _refuse_coupling(network)
    weights = [first.weights.get("objective", np.ones(periods)) * probability for probability in probabilities]
    tables = {kind: _joined_table(kind, networks) for kind in first.tables}
    statement = f"The import put the scenarios one after another, {periods:,} periods each, weighted by probability"
    first.notes.add(statement, *scenarios)
    return Network(first.name, periods * len(networks), {"objective": np.concatenate(weights)}, tables, first.notes)


def _refuse_coupling(network: Network) -> None:
    coupled = [part for kind in ("storage_units", "stores", "global_constraints") for part in network.parts(kind)]
    coupled += [unit for unit in network.parts("generators") if any(map(unit.is_set, _COUPLING))]
    if coupled:
        problem = f"{coupled[0].noun} {shown(coupled[0].name)} ties its snapshots together"
        raise CaseError(f"The network has scenarios, and {problem}, which SimLab cannot combine. {ONE_SCENARIO}")


def _joined_table(kind: str, networks: list[Network]) -> Table:
    tables = [network.tables[kind] for network in networks]
    if any(table.names != tables[0].names for table in tables):
        raise CaseError(f"The scenarios do not have the same {kind}. {ONE_SCENARIO}")
    table = Table(tables[0].names, tables[0].static)
    attributes = dict.fromkeys([*table.static, *(attribute for each in tables for attribute in each.series)])
    for parts in zip(*(network.parts(kind) for network in networks), strict=True):
        for attribute in attributes:
            timed = any(parts[0].name in each.series.get(attribute, {}) for each in tables)
            same = not timed and len({part.cell(attribute) for part in parts}) == 1
            if same or attribute not in READ[kind] and NO_EFFECT.fullmatch(attribute):
                continue
            if isinstance(parts[0].default(attribute), str | bool) or "_nom" in attribute:
                raise parts[0].refusal(attribute, f"differs between scenarios. {ONE_SCENARIO}")
            values = [np.broadcast_to(part.values(attribute), networks[0].periods) for part in parts]
            table.series.setdefault(attribute, {})[parts[0].name] = np.concatenate(values)
    return table
