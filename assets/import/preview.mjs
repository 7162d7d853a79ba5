// The preview of an import: what each table and column is taken to mean, and the market that results.

import { openEncoded } from "../app/files.mjs";
import { post } from "../app/server.mjs";
import { update, useApp } from "../app/store.mjs";
import { download } from "../export/index.mjs";
import { Fragment, h, useEffect, useState } from "../widgets/react.mjs";

const MOST_COLUMNS = 40;

function useSurvey(files, choices) {
  const [survey, setSurvey] = useState({});
  useEffect(() => {
    const stop = new AbortController();
    post("survey", { files, choices }, stop.signal)
      .then(async (response) => (response.ok ? response.json() : { error: await response.text() }))
      .catch(() => ({ error: "The server is not answering. Try again when it is back." }))
      .then((found) => stop.signal.aborted || setSurvey((last) => ({ ...last, market: null, ...found, asked: choices })));
    return () => stop.abort();
  }, [files, choices]);
  return survey;
}

export function ImportPreview() {
  const files = useApp("importing");
  // Only what the user chose is sent, so that every other doubt stays in sight until they open the market.
  const [choices, setChoices] = useState({ demand_mw: null, encodings: {}, tables: {} });
  const survey = useSurvey(files, choices);
  if (!survey.tables) return h("p", { className: `note ${survey.error ? "bad" : "muted"}` }, survey.error ?? "Reading…");

  const choose = (changes) => setChoices({ ...choices, ...changes });
  const chooseTable = (name, table) => choose({ tables: { ...choices.tables, [name]: table } });
  const lacksDemand = survey.needs_demand && choices.demand_mw === null;
  const ready = survey.asked === choices && survey.market && !lacksDemand;
  const save = () => download(new Blob([JSON.stringify(survey.choices, null, 1)]), "choices.json");
  async function open() {
    if (!(await openEncoded(files, survey.choices)).error) update({ dialog: null });
  }
  return h("div", { className: "import" },
    survey.doubts.map((doubt) => h("p", { key: doubt, className: "note warning" }, doubt)),
    Object.entries(survey.encodings).map(([file, samples]) => h("p", { key: file }, `Names in ${file} read as `,
      h(Choice, {
        label: `Names in ${file}`, value: survey.choices.encodings[file], among: samples,
        onChange: (encoding) => choose({ encodings: { ...choices.encodings, [file]: encoding } }),
      }))),
    survey.needs_demand && h("label", null, "Demand ", h("input", {
      type: "number", min: 0, step: "any", autoFocus: true, "aria-label": "Demand",
      onChange: ({ target }) => choose({ demand_mw: target.valueAsNumber >= 0 ? target.valueAsNumber : null }),
    }), " MW", survey.capacity && h("span", { className: "muted" }, ` of ${survey.capacity} offered`)),
    survey.tables.map((table) => h(Table, {
      key: table.name, table, now: survey.choices.tables[table.name], onChange: (next) => chooseTable(table.name, next),
    })),
    h("footer", null,
      h("div", { role: "status" }, survey.error ? h("p", { className: "note bad" }, survey.error) : h(Fragment, null,
        h("p", null, h("b", null, survey.market)),
        survey.warnings.map((words) => h("p", { key: words, className: "note muted" }, words)))),
      h("button", {
        type: "button", className: "button quiet", disabled: !ready, onClick: save,
        title: "For the command line: simlab solve FILE --choices choices.json",
      }, "Save choices"),
      h("button", { type: "button", className: "button primary", disabled: !ready, onClick: open }, "Open market")));
}

const Choice = ({ label, value, among, onChange }) =>
  h("select", { "aria-label": label, value, onChange: (event) => onChange(event.target.value) },
    Object.entries(among).map(([key, words]) => h("option", { key, value: key }, words)));

function Table({ table, now, onChange }) {
  const columns = table.columns.slice(0, MOST_COLUMNS);
  const set = (heading, column) => onChange({ ...now, columns: { ...now.columns, [heading]: column } });
  const cells = (tag, content) => h("tr", null, columns.map((column, n) =>
    h(tag, { key: n, className: column.doubt ? "doubt" : column.meaning === "unused" ? "muted" : null }, content(column, n))));
  const meaning = ({ heading, meaning: value, meanings }) => Object.keys(meanings).length > 1 &&
    h(Choice, { label: `Meaning of ${heading}`, value, among: meanings, onChange: (next) => set(heading, { meaning: next }) });
  const unit = ({ heading, meaning: meant, unit: value, units }) => Object.keys(units).length > 0 &&
    h(Choice, { label: `Unit of ${heading}`, value, among: units, onChange: (next) => set(heading, { meaning: meant, unit: next }) });
  return h("section", null,
    h("h3", null, table.name, " holds ",
      h(Choice, { label: `Kind of ${table.name}`, value: table.kind, among: table.kinds, onChange: (kind) => onChange({ kind }) })),
    h("div", { className: "rows", tabIndex: 0, role: "group", "aria-label": table.name }, h("table", null,
      h("thead", null, cells("th", (column) => column.heading), cells("td", meaning), cells("td", unit)),
      h("tbody", null, table.rows.map((row, n) => h(Fragment, { key: n }, cells("td", (_, place) => row[place])))))),
    table.columns.length > MOST_COLUMNS &&
      h("p", { className: "note muted" }, `And ${table.columns.length - MOST_COLUMNS} more columns, which Save choices lists.`));
}
