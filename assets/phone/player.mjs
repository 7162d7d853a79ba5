// A student's page: joins a game, follows it, and shows whatever it is time for.

import { call, clockText, keep, keys, newToken, pause, secondsLeft } from "../game/calls.mjs";
import { button, el, note } from "./elements.mjs";
import { offerForm } from "./offer.mjs";
import { outcome } from "./outcome.mjs";

const POLL_MS = 2000;
const [top, away, page] = ["top", "away", "page"].map((id) => document.getElementById(id));
const lettersOf = (text) => text.toUpperCase().replace(/[^A-Z0-9]/g, "");
const clock = el("span", { className: "clock", role: "timer" });

let code = lettersOf(location.search.slice(1).split("&")[0]);
let [game, form, drawn] = [null, null, ""];

async function join(nickname) {
  const token = keys()[code]?.token ?? newToken();
  keep(code, { token });
  const { error, away: isAway } = await call("join", { code, nickname, token });
  if (error && !isAway) forget();
  if (error) return error;
  keep(code, { joined: true });
  history.replaceState(null, "", `?${code}`);
  follow();
}

/** A lecturer who also plays keeps the secret. */
const forget = () => keep(code, keys()[code]?.secret && !keys()[code].alone ? { token: null, joined: false, draft: null } : null);

function askToJoin(why = "") {
  const field = (label, more) => el("label", null, label, el("input", { required: true, autocomplete: "off", ...more }));
  const said = el("div", { role: "alert" }, note(why, "bad"));
  async function onsubmit(event) {
    event.preventDefault();
    const { elements } = event.target;
    code = lettersOf(elements.code.value);
    elements.join.disabled = true;
    said.replaceChildren(note(await join(elements.nickname.value), "bad") ?? "");
    elements.join.disabled = false;
  }
  const earlier = Object.entries(keys()).findLast(([, each]) => each.joined && !each.alone)?.[0];
  top.replaceChildren(el("h1", null, "Join a SimLab game"));
  page.replaceChildren(el("form", { className: "joining", onsubmit },
    field("Code", { name: "code", value: code, autocapitalize: "characters", spellcheck: false }),
    field("Nickname", { name: "nickname", maxLength: 24 }),
    note("The class will see your nickname.", "muted"),
    said,
    el("button", { name: "join", className: "button primary" }, "Join"),
    earlier && el("a", { href: `?${earlier}` }, `Back to game ${earlier}`)));
}

async function follow() {
  while (keys()[code]?.joined) {
    if (!document.hidden) await refresh();
    await pause(game?.state === "closed" ? POLL_MS / 2 : POLL_MS);
  }
}

async function refresh() {
  const { token } = keys()[code];
  const { data, error, status, away: isAway } = await call("state", { token, known: game?.version });
  away.hidden = !isAway;
  if (status === 404 || status === 403) {
    if (status === 404) forget();
    game = null;
    return askToJoin(error);
  }
  if (!data || !game && !data.version) return;
  game = { ...game, ...data, heard: performance.now() };
  draw();
  if (game.state === "closed" && (await call("clear", { token })).data?.cleared) await refresh();
}

/** Whoever plays alone is the lecturer too. */
async function host(what) {
  const { error } = await call("host", { secret: keys()[code].secret, command: { do: what, serial: game.serial } });
  if (error) page.append(note(error, "bad"));
  await refresh();
}

function draw() {
  const phase = game.state === "paused" ? "open" : game.state;
  const team = game.team.length ? ` with ${game.team.slice(0, 3).join(", ")}${game.team.length > 3 ? " and others" : ""}` : "";
  const heading = { lobby: game.title, ended: "The game is over" }[phase] ?? `Round ${game.number} of ${game.rounds}`;
  const who = game.alone ? `You run ${game.seat}` : `${game.nickname}: you run ${game.seat}${team}`;
  tick();
  top.replaceChildren(el("h1", null, heading), clock, el("p", null, who));
  const screen = `${phase} ${game.serial} ${game.seat} ${game.last?.standing?.rank}`;
  if (screen === drawn || phase === "open" && form?.serial === game.serial) return form?.update(game);
  // What became of an offer that raced the close stays in sight until the next round.
  const verdict = form?.serial === game.serial ? form.verdict : null;
  if (phase === "open") form = offerForm(game, code, () => game.alone && host("close"));
  drawn = screen;
  page.replaceChildren(...[phase !== "open" && verdict, ...contentOf(phase)].flat().filter(Boolean));
  scrollTo(0, 0);
}

function contentOf(phase) {
  const forecast = el("ul", { className: "forecast" }, game.forecast.map((words) => el("li", null, words)));
  const token = keys()[code].token;
  if (phase === "open") {
    const last = game.last && el("details", null, el("summary", null, `Round ${game.last.number}'s result`), outcome(game, token));
    return [forecast, game.contracts.map((words) => note(words)), form.element, last];
  }
  if (phase === "closed") return [note("The round has closed, and the market is clearing.")];
  if (phase === "lobby") return game.alone ? seatChoice() : [note("You are in. The first round starts when the lecturer says."), forecast];
  const onward = game.alone && el("footer", null,
    button(game.number < game.rounds ? "Next round" : "One more round", () => host("next"), "primary"),
    button("Play it again", () => host("again")), el("a", { href: "./" }, "Back to SimLab"));
  return [outcome(game, token), onward];
}

function seatChoice() {
  async function sit(seat) {
    await call("sit", { token: keys()[code].token, seat });
    await host("next");
  }
  return [note("Choose whom to run. Bots take the other seats."), el("div", { className: "seats" }, game.seats.map((seat) => button(seat, () => sit(seat))))];
}

function tick() {
  const left = game && secondsLeft(game);
  clock.textContent = [left == null ? "" : clockText(left), game?.state === "paused" ? "paused" : ""].join(" ").trim();
}

setInterval(tick, 250);
document.addEventListener("visibilitychange", () => game && !document.hidden && refresh());

const own = keys()[code];
if (own?.joined) follow();
else if (own?.alone) join("You").then((error) => error && askToJoin(error));
else askToJoin();
