// Measuring, shortening and wrapping text without touching the page's layout.

import { FONT } from "./svg.mjs";

const SAMPLE_SIZE = 100;
// Small sizes of a font with optical sizing run slightly wider than the sample.
const ALLOWANCE = 1.03;
const MOST_REMEMBERED = 50000;
const widths = new Map();
const rulers = new Map();

/** One for each weight, since setting a font is slow. */
function rulerFor(weight) {
  if (!rulers.has(weight)) {
    const font = `${weight} ${SAMPLE_SIZE}px ${FONT}`;
    rulers.set(weight, Object.assign(document.createElement("canvas").getContext("2d"), { font }));
  }
  return rulers.get(weight);
}

export function textWidth(text, size, weight = 400) {
  const key = weight + text;
  let width = widths.get(key);
  if (width === undefined) {
    width = (rulerFor(weight).measureText(text).width / SAMPLE_SIZE) * ALLOWANCE;
    if (widths.size > MOST_REMEMBERED) widths.clear();
    widths.set(key, width);
  }
  return width * size;
}

/** Attributes that keep exported text inside its pill, even in a viewer that lacks the font. */
export const heldToWidth = (text, size, weight) =>
  ({ textLength: textWidth(text, size, weight) / ALLOWANCE, lengthAdjust: "spacingAndGlyphs" });

export function forgetWidths() {
  widths.clear();
  rulers.clear();
}

export function shorten(text, most) {
  if (text.length <= most) return text;
  const letters = [...text];
  return letters.length <= most ? text : `${letters.slice(0, most - 1).join("").trimEnd()}…`;
}

/** Break text into rows of about `most` characters, at a comma or a joining word where there is one. */
export function wrap(text, most) {
  if (text.length <= most) return [text];
  const phrases = text.split(/(?<=[,;·]) | (?=(?:at|from|by) )/);
  const rows = [];
  for (const piece of phrases.flatMap((phrase) => (phrase.length > most + 4 ? phrase.split(" ") : [phrase]))) {
    // The tail of one clause must not share a row with the head of the next, as in "at $25, 80 MW".
    const isTail = /^(?:at|from|by) .*[,;]$/.test(rows.at(-1) ?? "");
    if (rows.length && !isTail && rows.at(-1).length + piece.length < most) rows[rows.length - 1] += ` ${piece}`;
    else rows.push(shorten(piece, most + 8));
  }
  return rows;
}
