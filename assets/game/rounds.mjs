// What each round changes, as a table to edit. `choices` come from simlab/ui/game/choices.py.

import { h, icon } from "../widgets/react.mjs";

const MOST_ROUNDS = 30;

function columnsOf({ currency, stages, outages, wind, contracts, carbon, zonal, is_zonal, is_pay_as_bid }) {
  const either = (usual, no, yes) => [[null, usual ? yes : no], [!usual, usual ? no : yes]];
  return [
    stages.length && { key: "stage", label: "Market", options: [[0, "First"], ...stages.map((name, n) => [n + 1, name])] },
    { key: "demand", label: "Demand, %", min: 1, max: 1000 },
    wind && { key: "wind", label: "Wind, %", min: 0, max: 100 },
    contracts && { key: "contracts", label: "Contracts, %", min: 0, max: 1000 },
    { key: "outage", label: "Outage", options: [[null, "None"], ...outages.map((ref) => [ref, ref[1]])] },
    { key: "pay_as_bid", label: "Pricing", options: either(is_pay_as_bid, "Uniform", "Pay as bid") },
    zonal && { key: "zonal", label: "Network", options: either(is_zonal, "Nodal", "Zonal") },
    { key: "price_cap", label: `Price cap, ${currency}`, min: 0.01, max: 1e9, optional: true },
    carbon && { key: "carbon_price", label: `Carbon, ${currency}/t`, min: 0, max: 1e9, optional: true },
  ].filter(Boolean);
}

function Cell({ column: { options, min, max, optional }, label, value, onChange }) {
  if (options) {
    return h("select", { "aria-label": label, value: JSON.stringify(value), onChange: ({ target }) => onChange(JSON.parse(target.value)) },
      options.map(([each, words]) => h("option", { key: JSON.stringify(each), value: JSON.stringify(each) }, words)));
  }
  return h("input", {
    "aria-label": label, type: "number", step: "any", min, max, required: !optional, value: value ?? "",
    onChange: ({ target }) => onChange(target.value === "" ? null : target.valueAsNumber),
  });
}

export function RoundsTable({ rounds, choices, onChange }) {
  const columns = columnsOf(choices);
  const set = (n, key) => (value) => onChange(rounds.with(n, { ...rounds[n], [key]: value }));
  return h("div", { className: "game-rounds" },
    h("table", null,
      h("thead", null, h("tr", null, h("th", null, "Round"), columns.map(({ key, label }) => h("th", { key }, label)), h("td"))),
      h("tbody", null, rounds.map((round, n) => h("tr", { key: n },
        h("th", null, n + 1),
        columns.map((column) => h("td", { key: column.key }, h(Cell, {
          column, label: `Round ${n + 1}: ${column.label}`, value: round[column.key], onChange: set(n, column.key),
        }))),
        h("td", null, h("button", {
          type: "button", className: "button icon", "aria-label": `Remove round ${n + 1}`, disabled: rounds.length === 1,
          onClick: () => onChange(rounds.toSpliced(n, 1)),
        }, icon("x-lg"))))))),
    h("button", {
      type: "button", className: "button link", disabled: rounds.length >= MOST_ROUNDS, onClick: () => onChange([...rounds, rounds.at(-1)]),
    }, "+ Add a round"));
}

export function OneRound({ round, choices, onChange }) {
  return h("div", { className: "game-fields" }, columnsOf(choices).map((column) => h("label", { key: column.key }, column.label,
    h(Cell, { column, label: column.label, value: round[column.key], onChange: (value) => onChange({ ...round, [column.key]: value }) }))));
}
