// Runs a game on the projector: follows it, passes on the lecturer's commands, and has closed rounds cleared.

import { app } from "../app/app.mjs";
import { attempt } from "../app/autosave.mjs";
import { edit } from "../app/editing.mjs";
import { connected } from "../app/server.mjs";
import { notify, state, update } from "../app/store.mjs";
import { download } from "../export/index.mjs";
import { present } from "../present/present.mjs";
import { askSharing } from "../share/class.mjs";
import { call, keep, keys, newToken, pause } from "./calls.mjs";

const SHOWING = "simlab.game";
const POLL_MS = 1000;
const CLEARING_AT_ONCE = 3;
/** The code of the game on show, and what the editor showed before it. */
let [shown, before] = [null, null];
let clearing = 0;
let wasAway = false;
/** Goes up each time that a game is shown or left, which ends the following of the last. */
let visit = 0;

const withoutChoices = () => Object.fromEntries(Object.entries(state.options).filter(([name]) => !name.startsWith("game_")));
export const choose = (choices) => update({ options: { ...state.options, ...choices } });

/** Resolves to a sentence if the game could not be made. */
export async function startGame(plan, title, { alone }) {
  const { data, error } = await call("create", { plan, alone });
  if (error) return error;
  if (alone) {
    keep(data.code, { secret: data.secret, token: newToken(), title, alone });
    return location.assign(`play?${data.code}`);
  }
  keep(data.code, { secret: data.secret, title });
  await showGame(data.code);
}

export async function showGame(code) {
  await askSharing();
  if (state.sharing?.switchable) await askSharing(true);
  const { secret } = keys()[code];
  before ??= { selection: state.selection, period: state.period };
  shown = code;
  attempt(() => sessionStorage.setItem(SHOWING, code));
  document.documentElement.classList.add("gaming");
  update({ dialog: null, game: { secret }, room: null, selection: [], period: 0, playing: false, options: withoutChoices() });
  if (!state.presenting) present();
  follow(secret, ++visit);
}

/** After a reload. A new tab opens on the editor, and lets nobody in unasked. */
export function resumeGame() {
  const code = attempt(() => sessionStorage.getItem(SHOWING));
  return keys()[code]?.secret && showGame(code);
}

/** The game goes on without the projector. */
export function leaveGame({ forget = false } = {}) {
  if (forget) keep(shown, null);
  attempt(() => sessionStorage.removeItem(SHOWING));
  document.documentElement.classList.remove("gaming");
  visit += 1;
  update({ game: null, room: null, overlays: [], ...before });
  [shown, before] = [null, null];
  if (state.presenting) present();
}

async function follow(secret, own) {
  const isOwn = () => visit === own;
  while (isOwn()) {
    await ask(secret);
    await pause(POLL_MS);
  }
}

async function ask(secret, asked = null) {
  const { data: room, error, status, away } = await call("host", { secret, command: asked });
  if (state.game?.secret !== secret) return;
  connected(!away);
  // A server that has started again has forgotten that the class was let in.
  if (wasAway && !away && state.sharing?.switchable && state.sharing.address) askSharing(true);
  wasAway = Boolean(away);
  if (status === 404 || status === 403) leaveGame({ forget: status === 404 });
  if (error && (asked || [403, 404].includes(status))) notify(error, { look: "bad" });
  if (!room || room.version < state.room?.version) return;
  const isNew = room.serial !== state.room?.serial || room.state !== state.room?.state;
  const game = room.version === state.game.version ? state.game : { secret, version: room.version };
  update({ room: { ...room, heard: performance.now() }, game, ...(isNew ? { options: withoutChoices() } : {}) });
  for (let n = clearing; room.state === "closed" && n < CLEARING_AT_ONCE; n++) clearMarkets(secret);
}

async function clearMarkets(secret) {
  clearing += 1;
  let worked = false;
  while ((await call("clear", { secret })).data?.cleared) worked = true;
  if (worked) await ask(secret);
  clearing -= 1;
}

export const command = (what, more = {}) => ask(state.game.secret, { do: what, serial: state.room.serial, ...more });

/** Resolves to the answer, or says why there is none. */
export async function request(name, more = {}) {
  const { data, error } = await call(name, { secret: state.game.secret, ...more });
  if (error) notify(error, { look: "bad" });
  return data;
}

export async function downloadWorkbook() {
  const content = await request("workbook");
  if (content) download(content, `game-${state.room.code}.xlsx`);
}

export async function openInEditor() {
  const found = await request("case", state.gamePlace);
  if (!found) return;
  leaveGame();
  await edit({ op: "link", code: found.link });
  notify("The game goes on. Class game takes you back to it.");
  app.canvas.fit();
}

export async function deleteGame() {
  if (await request("delete")) leaveGame({ forget: true });
}
