"""A user's program that calls everything in release 0.1's docs/python.md. Never change it.

`python program.py FOLDER` writes its files there, and prints what it found as JSON.
"""

import csv
import io
import json
import subprocess
import sys
from pathlib import Path

import openpyxl

import simlab

HERE, OUT = Path(__file__).parent, Path(sys.argv[1])
found = {}


def table(frame):
    return json.loads(frame.reset_index().to_json(orient="records"))


def command(*words):
    done = subprocess.run([sys.executable, "-m", "simlab", *map(str, words)], capture_output=True, encoding="utf-8")
    return {"exit": done.returncode, "json": json.loads(done.stdout) if "--json" in words else None}


for name in ("network", "day", "zonal"):
    case = simlab.load(HERE / f"{name}.json")
    result = simlab.solve(case, time_limit_s=30)
    assert isinstance(case, simlab.Case) and isinstance(result, simlab.Result)
    for suffix in ("json", "xlsx", "csv"):
        result.save(OUT / f"result.{suffix}")
    book = openpyxl.load_workbook(OUT / "result.xlsx")
    rows = list(csv.reader(io.StringIO((OUT / "result.csv").read_text("utf-8-sig"))))
    tables = "buses", "generators", "loads", "lines", "storage", "settlement", "constraints"
    found[name] = {
        "case": case.to_dict(),
        "attributes": [result.status, result.message, result.objective, result.verified],
        "result": result.to_dict(ranges=True),
        "saved": json.loads((OUT / "result.json").read_text())["objective"],
        "sheets": {sheet.title: [cell.value for cell in sheet[1]] for sheet in book},
        "csv": {"header": rows[0], "figures": dict.fromkeys(f"{row[0]}: {row[-2]}" for row in rows[1:])},
        "tables": {key: table(getattr(result, key))[:12] for key in tables},
        "properties": simlab.properties(case),
        "designs": table(simlab.compare_designs(case)),
    }

case, day = simlab.load(str(HERE / "network.json")), simlab.load(HERE / "day.json")
data = case.to_dict()
data["lines"][0]["limit_mw"] = 81
designs = "nodal", "zonal", "copperplate", "pay_as_clear", "pay_as_bid", "joint", "sequential"
outputs = ["bus.C.price", "generator.Gas.mw", "generator.Gas.profit", "load.City.surplus", "line.AC.rent"]
outputs += ["objective", "cost", "load_payment", "generator_revenue", "grid_revenue", "uplift", "load_mwh", "loss_mwh"]
forms = "compact", "problem", "standard", "lagrangian", "kkt", "dual", "lp", "mps"
found["studies"] = {
    "explain": [
        simlab.explain(case, "C", period=1, kind="bus", reference="B"),
        simlab.explain(case, "Gas", kind="generator"),
        simlab.explain(case, "City", kind="load"),
        simlab.explain(case, "AC", kind="line"),
        simlab.explain(day, "Battery", 2, kind="storage"),
    ],
    "relax": [simlab.relax(case, "C"), simlab.relax(day, bus="A", mw=2, period=2, force=True)],
    "simplex": [simlab.simplex(case, keep="none", order="descending"), simlab.simplex(case, keep="some")["objective"]],
    "branch_and_bound": simlab.branch_and_bound(day),
    "best_responses": [simlab.best_responses(case, shift=5), simlab.best_responses(day, period=2, price=30)],
    "difference": simlab.difference(case, simlab.load(data)),
    "strategy": simlab.strategy(case, generator="Gas"),
    "designs": table(simlab.compare_designs(case, designs=designs)),
    "sweep": table(simlab.sweep(case, "line.AC.limit_mw", [60, 70, 90], outputs)),
    "steps": table(simlab.sweep(case, "generator.Gas.offers.1.price", [10, 60], "cost", period=1, steps=True)),
    "interval": table(simlab.sweep(case, vary="settings.interval_minutes", values=[30, 60])),
    "maths": {form: simlab.maths(case, form).count("\n") > 10 for form in forms},
}

auction = simlab.load(HERE / "offers.csv")
for suffix in ("json", "xlsx", "csv"):
    simlab.save(auction, OUT / f"auction.{suffix}")
    found[f"saved as {suffix}"] = simlab.solve(simlab.load(OUT / f"auction.{suffix}")).objective

data["loads"][0]["fixed_mw"] = 5000
simlab.save(simlab.load(data), OUT / "short.json")
short = simlab.solve(simlab.load(data))
found["infeasible"] = [short.status, short.objective, short.buses.empty, short.to_dict()]
found["errors"] = [issubclass(simlab.CaseError, ValueError), issubclass(simlab.SolveError, RuntimeError)]
found["commands"] = [
    command("solve", HERE / "network.json", "--ranges", "--time-limit", 10, "--json"),
    command("solve", HERE / "day.json"),
    command("relax", HERE / "network.json", "--bus", "C", "--mw", 2, "--period", 1, "--force", "--json"),
    command("strategy", HERE / "network.json", "--generator", "Gas", "--json"),
    command("convert", HERE / "network.json", OUT / "network.xlsx"),
    command("solve", OUT / "short.json"),
    command("solve", OUT / "missing.json"),
]
print(json.dumps(found, default=str))
