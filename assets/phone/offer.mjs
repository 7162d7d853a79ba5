// A seat's offer: typed, tried and submitted. What is typed survives a reload.

import { call, keep, keys, pause } from "../game/calls.mjs";
import { amount, button, el, money, note } from "./elements.mjs";

const RETRY_MS = 1000;

/** Phones' keypads have a comma or a point, by their language. */
const numberOf = (text) => (/^[-\u2212]?(\d+([.,]\d{0,2})?|\d*\.\d+)$/.test(text.trim()) ? Number(text.trim().replace(",", ".").replace("\u2212", "-")) : NaN);

/** The cheapest steps that fit, for a plant that has shrunk since the last offer. */
function within(steps, size) {
  if (steps.reduce((sum, [mw]) => sum + mw, 0) <= size + 1e-6) return steps;
  let left = size;
  return [...steps].sort((a, b) => a[1] - b[1]).map(([mw, price]) => {
    const kept = Math.min(mw, left);
    left -= kept;
    return [Number(kept.toFixed(3)), price];
  }).filter(([mw]) => mw > 0);
}

const typedFrom = (game, offer) => Object.fromEntries(game.plants.map(({ name, costs }) => {
  const steps = offer && Object.hasOwn(offer, name) ? within(offer[name], costs.reduce((sum, [mw]) => sum + mw, 0)) : costs;
  return [name, (steps.length ? steps : [[0, costs[0][1]]]).map(([mw, price]) => [String(mw), String(Math.min(price, game.cap))])];
}));

export function offerForm(first, code, onSubmitted) {
  const { token, draft } = keys()[code];
  const { serial } = first;
  let game = first;
  let isEdited = draft?.serial === serial;
  let typed = isEdited ? draft.typed : typedFrom(game, game.offer);
  const plants = el("div");
  const [status, verdict, tried] = ["status", "alert", "status"].map((role) => el("div", { role }));
  const submit = el("button", { className: "button primary" }, game.alone ? "Submit and clear" : "Submit");

  function edited() {
    isEdited = true;
    keep(code, { draft: { serial, typed } });
    tried.replaceChildren();
    verdict.replaceChildren();
    showStatus();
  }

  function showStatus() {
    const otherwise = game.submitted ? "your earlier offer stands" : game.offer ? "your last offer is repeated" : "you offer at cost";
    if (game.submitted && !isEdited) status.replaceChildren(note("Your offer is in. You can change it until the close.", "good"));
    else status.replaceChildren(game.alone ? "" : note(`Not submitted. Unless you do, ${otherwise}.`, "warning"));
  }

  function plantCard({ name, costs, most_steps: most, notes }) {
    const steps = typed[name];
    const change = (run) => () => { run(); edited(); drawPlants(); };
    const box = (n, column, label) => el("input", {
      value: steps[n][column], inputMode: "decimal", ariaLabel: `${name}, step ${n + 1}: ${label}`,
      oninput: ({ target }) => { steps[n][column] = target.value; edited(); }, onfocus: ({ target }) => target.select(),
    });
    const split = change(() => {
      const [mw, price] = steps.at(-1);
      const half = Math.floor((numberOf(mw) || 0) / 2);
      steps.splice(-1, 1, [String(Number(((numberOf(mw) || 0) - half).toFixed(3))), price], [String(half), price]);
    });
    const cost = costs.map(([mw, price]) => `${amount(mw)} MW at ${money(price, game.currency)}`).join(", then ");
    return el("fieldset", null,
      el("legend", null, name), note(`True cost: ${cost}. ${notes}`, "muted"),
      el("div", { className: "steps" },
        ["MW", `${game.currency}/MWh`, ""].map((words) => el("small", null, words)),
        steps.map((_, n) => [box(n, 0, "MW"), box(n, 1, "price"), steps.length > 1
          ? Object.assign(button("×", change(() => steps.splice(n, 1)), "icon"), { ariaLabel: `Remove step ${n + 1} of ${name}` }) : el("span")])),
      steps.length < most && button("+ Split into another step", split, "link"));
  }
  const drawPlants = () => plants.replaceChildren(...game.plants.map(plantCard));

  /** Null, with a word on the page, if something typed is not a number. */
  function read() {
    const entries = Object.entries(typed).map(([name, steps]) => [name, steps.map((step) => step.map(numberOf))]);
    const faulty = entries.find(([, steps]) => steps.flat().some(Number.isNaN));
    verdict.replaceChildren(faulty ? note(`${faulty[0]}: type a number in each box, such as 70 or 12.5.`, "bad") : "");
    return faulty ? null : Object.fromEntries(entries);
  }

  async function tryIt() {
    const offer = read();
    if (!offer) return;
    const { data, error } = await call("try", { token, offer });
    if (error) return verdict.replaceChildren(note(error, "bad"));
    tried.replaceChildren(el("div", { className: "tried" }, el("p", null, `${data.words} `, el("b", null, `Profit ${data.profit}.`)), note(data.why, "muted")));
  }

  async function onsubmit(event) {
    event.preventDefault();
    const [offer, sent] = [read(), JSON.stringify(typed)];
    if (!offer) return;
    submit.disabled = true;
    let answer = await call("submit", { token, serial, offer });
    while (answer.away) {
      verdict.replaceChildren(note("Not received yet. Still trying…", "warning"));
      await pause(RETRY_MS);
      answer = await call("submit", { token, serial, offer });
    }
    submit.disabled = false;
    verdict.replaceChildren(answer.error ? note(answer.error, "bad") : el("p", { className: "note good counted" }, "Your offer was counted."));
    if (answer.error) return;
    game = { ...game, offer, submitted: true };
    isEdited = sent !== JSON.stringify(typed);
    if (!isEdited) keep(code, { draft: null });
    showStatus();
    onSubmitted();
  }

  /** A team-mate's offer replaces what is shown, unless something else is being typed. */
  function update(now) {
    if (now.serial !== serial || now.version === game.version) return;
    const isNew = JSON.stringify(typedFrom(now, now.offer)) !== JSON.stringify(typed);
    game = now;
    if (!isEdited && isNew) {
      typed = typedFrom(game, game.offer);
      drawPlants();
    }
    showStatus();
  }

  drawPlants();
  showStatus();
  const element = el("form", { onsubmit }, plants, el("footer", null, tried, verdict, status, button("Try it", tryIt), submit));
  return { serial, element, verdict, update };
}
