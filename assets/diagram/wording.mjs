// The rows of text that each part shows, and the room they need.

import { shorten, textWidth, wrap } from "./text.mjs";

export const ROW_HEIGHT = 1.24;
const STYLES = {
  name: { size: 15, weight: 600 },
  busName: { size: 14, weight: 500 },
  price: { size: 26, weight: 700 },
  briefPrice: { size: 18, weight: 700 },
  text: { size: 14, weight: 400 },
  flow: { size: 14, weight: 500 },
  full: { size: 14, weight: 600 },
  note: { size: 14, weight: 400 },
  badge: { size: 14, weight: 700 },
  alert: { size: 14, weight: 700 },
};

/** A scene of many periods holds only a page of them, and its parts' states are counted from the first. */
export const isOnPage = ({ page }, period) => !page || (page.first <= period && period < page.end);
export const placeOnPage = ({ page }, period) => Math.max(0, period - (page?.first ?? 0));
export const stateOf = (part, period) => part.states?.[Math.min(period, part.states.length - 1)] ?? {};
export const nameOf = (kind, part) => String((kind === "bus" && part.label) || part.id);
const outage = (part) => (part.in_service === false ? "out of service" : "");

/** `form` is "wide", "narrow" (wrapped, for a tight spot), "brief" (what matters from afar) or "least". */
export function rowsOf(kind, part, state, form) {
  const rows = [];
  const most = form === "narrow" ? 14 : 24;
  const add = (role, text, limit = most) => {
    if (text) for (const row of wrap(String(text), limit)) rows.push({ role, text: row, ...STYLES[role] });
  };
  const name = shorten(nameOf(kind, part), form === "wide" ? 24 : 16);
  const brief = form === "brief" || form === "least";
  if (kind === "bus") {
    if (form !== "least" || !state.price) add("busName", form === "least" ? shorten(part.id, 8) : name, Infinity);
    if (form !== "least" && part.alias) add("note", shorten(part.alias, form === "wide" ? 24 : 14), Infinity);
    add("price", state.price, Infinity);
    if (brief && state.price) Object.assign(rows.at(-1), STYLES.briefPrice);
  } else if (kind === "line" && form === "least") {
    if (state.full && !state.alert) add("full", "full");
  } else if (kind === "line") {
    const text = (brief ? state.brief : state.text) || outage(part) || (state.quiet ? "" : name);
    add(state.full ? "full" : "flow", text, brief ? Infinity : most + 2);
    if (brief) add("note", state.aside);
  } else {
    add("name", name, Infinity);
    if (!brief) add("text", state.text || outage(part));
  }
  if (!brief) for (const note of state.note?.split("\n") ?? []) add("note", note, kind === "bus" ? 14 : most + 4);
  add("badge", state.badge);
  add("alert", state.alert, most + 4);
  return rows;
}

export function sizeOf(rows) {
  let [w, h] = [0, 0];
  for (const row of rows) {
    w = Math.max(w, textWidth(row.text, row.size, row.weight));
    h += row.size * ROW_HEIGHT;
  }
  return { w, h };
}

/** A row as wide as it could be with other digits, so that a new number fits where the old one stood. */
const anyDigits = (row) => (/name/i.test(row.role) ? row : { ...row, text: row.text.replace(/\d/g, "0") });

const rooms = new WeakMap();

export function forgetRoom(part) {
  rooms.delete(part);
}

/** The room for a part's largest label over all periods, so that nothing moves as the period changes. */
export function roomFor(kind, part, form) {
  if (!rooms.has(part)) rooms.set(part, {});
  const known = rooms.get(part);
  if (!known[form]) {
    const states = part.states?.length ? part.states : [{}];
    const sizes = states.map((state) => sizeOf(rowsOf(kind, part, state ?? {}, form).map(anyDigits)));
    known[form] = sizes.reduce((a, b) => ({ w: Math.max(a.w, b.w), h: Math.max(a.h, b.h) }));
  }
  return known[form];
}

/** Everything about a part, unshortened, for its tooltip and for screen readers. */
export function describe(kind, part, state) {
  const ends = kind === "line" ? ` from ${part.from} to ${part.to}` : "";
  const title = `${kind[0].toUpperCase()}${kind.slice(1)} ${part.id}${ends}`;
  return [title, part.alias, state.price, state.text || outage(part), state.note, state.badge, state.alert]
    .filter(Boolean).join(", ");
}
