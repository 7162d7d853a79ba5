// The last round as one player saw it: their profit, the best they could have done, and why.

import { call } from "../game/calls.mjs";
import { amount, button, el, money, note } from "./elements.mjs";

const SOURCES = { repeated: "You sent no offer, so your last one was repeated.", cost: "You sent no offer, so you offered at cost." };
const [WIDTH, HEIGHT, LEFT, BOTTOM, TOP] = [340, 170, 46, 20, 10];

export function outcome({ last, currency, plants, alone, periods }, token) {
  if (!last) return note("You joined after this round. You play from the next.");
  const { own, actual, competitive, standing } = last;
  const cash = (value) => money(value, currency);
  const total = (value) => cash(Math.abs(value) < 1000 ? value : Math.round(value));
  const figure = (label, value) => el("div", null, el("dt", null, label), el("dd", null, value));
  async function open() {
    const { data } = await call("case", { token, serial: last.serial });
    if (data) location.assign(`./#case=${data.link}`);
  }
  if (last.message) return note(last.message, "bad");
  return el("section", { className: "outcome" },
    own ? [
      el("dl", null, figure("Your profit", total(own.profit)), figure("Best possible", total(own.best_profit)), figure("Score", own.score === null ? "–" : amount(Math.round(own.score * 10) / 10))),
      note(Math.abs(own.from_contracts) < 0.005 ? "" : `That counts ${cash(Math.abs(own.from_contracts))} that your contracts ${own.from_contracts > 0 ? "paid" : "cost"} you.`),
      note(SOURCES[own.source], "warning"), note(own.advice), note(own.why),
    ] : note("You joined after this round closed. You play from the next."),
    curves(last, plants.map(({ name }) => name), cash, periods),
    actual?.price != null && competitive?.price != null
      && note(`Loads paid ${cash(actual.price)} a MWh. With everyone at cost, at a uniform price, they would pay ${cash(competitive.price)}.`),
    standing && [
      el("p", { className: "standing" }, `${place(standing, alone)}, total profit ${total(standing.profit)}`),
      note(standing.rule, "muted small"),
    ],
    button("Open this round in SimLab", open, "link"));
}

const place = ({ rank, of, score }, alone) =>
  (score === null ? "No score yet" : `${alone ? "So far" : `Rank ${rank} of ${of}`}: average score ${amount(score)}`);

function curves({ offered, costs }, own, cash, periods) {
  const shape = (tag, attributes, text = "") => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    return Object.assign(made, { textContent: text });
  };
  const total = (steps) => steps.reduce((sum, [, mw]) => sum + mw, 0);
  const prices = [0, 1, ...[...offered, ...costs].map(([, , price]) => price)];
  const [low, high, widest] = [Math.min(...prices), Math.max(...prices), Math.max(total(costs), total(offered), 1)];
  const x = (mw) => LEFT + mw / widest * (WIDTH - LEFT - 4);
  const y = (price) => HEIGHT - BOTTOM - (price - low) / (high - low) * (HEIGHT - BOTTOM - TOP);
  const placed = (steps) => steps.map(([name, mw, price, sold], n) =>
    ({ name, price, sold, from: total(steps.slice(0, n)), to: total(steps.slice(0, n)) + mw }));
  const bar = (from, to, price, look) => shape("rect", {
    class: look, x: x(from), width: x(to) - x(from), y: Math.min(y(price), y(0) - 2), height: Math.max(2, Math.abs(y(0) - y(price))),
  });
  const stairs = (steps) => placed(steps).map(({ from, to, price }) => `${x(from)},${y(price)} ${x(to)},${y(price)}`).join(" ");
  const svg = shape("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": "The offers over the true costs" });
  svg.append(
    ...placed(offered).flatMap(({ name, from, to, price, sold }) => {
      const whose = own.includes(name) ? "own" : "other";
      return [bar(from, to, price, `${whose} unsold`), bar(from, from + sold, price, whose)];
    }),
    shape("polyline", { class: "costs", points: stairs(costs) }),
    shape("text", { x: x(widest), y: HEIGHT - 4, "text-anchor": "end" }, `${amount(widest)} MW`),
    ...[low, high].map((price) => shape("text", { x: LEFT - 4, y: y(price) + 4, "text-anchor": "end" }, cash(Math.round(price)))));
  return el("figure", null, svg, el("figcaption", null, `Bars are the offers${periods > 1 ? " when demand is highest" : ""}: yours in blue, solid where sold. The dashed line is the true costs.`));
}
