// The lecturer's controls, the list of players, and the game's name in the header.

import { app } from "../app/app.mjs";
import { update, useApp } from "../app/store.mjs";
import { h, useEffect, useState } from "../widgets/react.mjs";
import { clockText, secondsLeft } from "./calls.mjs";
import { downloadDebrief } from "./debrief.mjs";
import { command, deleteGame, downloadWorkbook, openInEditor, request } from "./host.mjs";
import { OneRound } from "./rounds.mjs";

const CROWD = 30;
const button = (label, onClick, look = "quiet", more = {}) =>
  h("button", { key: label, type: "button", className: `button ${look}`, onClick, ...more }, label);
const isOpen = (room) => ["open", "paused"].includes(room.state);
const isOut = (room) => ["revealed", "ended"].includes(room.state);

export function GameTitle() {
  const room = useApp("room");
  return room && h("p", { id: "game-title" }, h("b", null, room.title), h("span", null, room.locked ? "Locked" : `Code ${room.code}`));
}

/** Says which round and market the reveal shows. */
export function GamePlace({ serial, copy, period }) {
  useEffect(() => update({ gamePlace: { serial, copy }, period }), [serial, copy, period]);
  return null;
}

function Clock({ room }) {
  const [, tick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => tick((n) => n + 1), 250);
    return () => clearInterval(timer);
  }, []);
  const left = secondsLeft(room);
  return left !== null && h("span", { className: "game-clock", role: "timer" }, clockText(left));
}

function headingOf({ state, number, rounds, uncleared }) {
  if (state === "lobby") return "Join the game";
  if (state === "ended") return "The game is over";
  if (state === "closed") return `Round ${number}: ${uncleared > 1 ? `${uncleared} markets to clear` : "clearing"}`;
  return state === "paused" ? "Paused" : `Round ${number} of ${rounds}`;
}

function mainButtons(room) {
  const run = (label, what, look) => button(label, () => command(what), look);
  if (room.state === "lobby") return [run("Start round 1", "next", "primary")];
  if (room.state === "revealed") return [room.number < room.rounds ? run("Next round", "next", "primary") : run("Finish", "end", "primary")];
  if (room.state === "ended") return [button("Workbook", downloadWorkbook), button("Deck", downloadDebrief)];
  if (!isOpen(room)) return [];
  const timed = room.seconds === null ? [] : [room.state === "open" ? run("Pause", "pause") : run("Resume", "resume"), run("+30 s", "extend")];
  return [...timed, run("Close round", "close", "primary")];
}

export function GameControls() {
  const [room, scene] = [useApp("room"), useApp("overlays").at(-1)];
  const [panel, setPanel] = useState(null);
  useEffect(() => setPanel(null), [room?.serial, room?.state]);
  useEffect(() => { if (room && scene) app.canvas.fit(); }, [scene]);
  if (!room) return null;
  const more = button("More", () => setPanel(panel ? null : "more"), "menu", { "aria-expanded": Boolean(panel) });
  return h("section", { id: "game-controls", className: room.state, "aria-label": "Game controls" },
    h("header", null, h("h2", { "aria-live": "polite" }, headingOf(room)), h(Clock, { room }), h("span", { className: "spacer" }), more, mainButtons(room)),
    panel === "more" && h(More, { room, setPanel }),
    panel === "players" && h(Players, { room }),
    panel === "next" && h(NextRound, { room }),
    panel === "delete" && h("div", { className: "game-panel" }, "Delete this game, with all its offers and results?",
      button("Delete it", deleteGame, "primary"), button("Keep it", () => setPanel(null))),
    !isOut(room) && room.state !== "lobby" && h("ul", { className: "game-forecast" }, room.forecast.map((words) => h("li", { key: words }, words))));
}

function More({ room, setPanel }) {
  const item = (label, run) => button(label, () => { setPanel(null); run(); });
  return h("div", { className: "game-panel" },
    isOut(room) && [
      item("Run this round again", () => command("again")),
      item(room.number < room.rounds ? "Change the next round" : "Add a round", () => setPanel("next")),
      item("Open this round in the editor", openInEditor),
      item("Players", () => setPanel("players")),
      room.state === "revealed" && [item("Workbook", downloadWorkbook), item("Deck", downloadDebrief)],
      room.state === "revealed" && room.number < room.rounds && item("Finish now", () => command("end")),
    ],
    item(room.locked ? "Unlock the room" : "Lock the room", () => command(room.locked ? "unlock" : "lock")),
    item("Delete the game", () => setPanel("delete")));
}

function NextRound({ room }) {
  const [choices, setChoices] = useState(null);
  const [round, setRound] = useState(room.upcoming);
  useEffect(() => { request("choices").then(setChoices); }, []);
  const start = (event) => {
    event.preventDefault();
    command("next", { changes: round });
  };
  return choices && h("form", { className: "game-panel", onSubmit: start },
    h(OneRound, { round, choices, onChange: setRound }), h("button", { className: "button primary" }, `Start round ${room.number + 1}`));
}

export function GamePlayers() {
  const room = useApp("room");
  return room && !isOut(room) && h(Players, { room });
}

function Players({ room }) {
  const { players } = room;
  const [number, setNumber] = useState(null);
  const chosen = players.find((player) => player.number === number);
  const markets = new Set(players.map((player) => player.copy)).size;
  const offered = players.filter((player) => player.offered).length;
  const all = `${players.length} player${players.length === 1 ? "" : "s"}`;
  const count = isOpen(room) ? `${offered} of ${all} ${offered === 1 ? "has" : "have"} offered` : `${all}${markets > 1 ? ` in ${markets} markets` : ""}`;
  const act = (what, more) => command(what, { player: number, ...more }).then(() => setNumber(null));
  // A crowd may not fit, so those who are waited for come first, or else those who have just joined.
  const ordered = players.length <= CROWD ? players : isOpen(room) ? players.toSorted((a, b) => a.offered - b.offered) : players.toReversed();
  const rename = (event) => {
    event.preventDefault();
    act("rename", { nickname: event.target.elements.nickname.value });
  };
  return h("section", { className: `game-players ${players.length > CROWD ? "crowd" : ""}`, "aria-label": "Players" },
    h("p", { role: "status" }, players.length ? count : "Nobody has joined yet. Bots take any empty seats."),
    chosen && h("form", { key: number, className: "game-panel", onSubmit: rename },
      h("input", { name: "nickname", "aria-label": "Nickname", defaultValue: chosen.nickname, maxLength: 24, required: true }),
      h("button", { className: "button quiet" }, "Rename"), button("Remove", () => act("remove")),
      h("small", null, `${chosen.seat}${markets > 1 ? `, market ${chosen.copy + 1}` : ""}`)),
    h("ul", null, ordered.map((player) => h("li", { key: player.number }, h("button", {
      type: "button", className: player.offered && isOpen(room) ? "offered" : "", "aria-pressed": player.number === number,
      onClick: () => setNumber(player.number === number ? null : player.number),
    }, h("bdi", null, player.nickname))))));
}
