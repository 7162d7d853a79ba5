// The symbol of each kind of device, and of each technology in simlab/case/technology.py.

import { SYMBOLS } from "./arrange.mjs";
import { clamp } from "./geometry.mjs";
import { node, rect } from "./svg.mjs";

/** Each is drawn within 16 units of the origin, as a `solid` shape, a `stroked` one, or both. */
const GLYPHS = {
  wind: { stroked: "M0-2V-15M0-2L11 4.5M0-2L-11 4.5M0-2V15", solid: "M0-5a3 3 0 1 0 .01 0z" },
  solar: {
    solid: "M0-6.5a6.5 6.5 0 1 0 .01 0z",
    stroked: "M0-14v3.5M0 14v-3.5M-14 0h3.5M14 0h-3.5M-10-10l2.5 2.5M10 10l-2.5-2.5M-10 10l2.5-2.5M10-10l-2.5 2.5",
  },
  hydro: { stroked: "M-12-7q3-4 6 0t6 0t6 0t6 0M-12 0q3-4 6 0t6 0t6 0t6 0M-12 7q3-4 6 0t6 0t6 0t6 0" },
  nuclear: {
    solid: "M0-2.6a2.6 2.6 0 1 0 .01 0zM-2.3-4L-7-12.1A14 14 0 0 0-14 0H-4.6A4.6 4.6 0 0 1-2.3-4z" +
      "M2.3-4L7-12.1A14 14 0 0 1 14 0H4.6A4.6 4.6 0 0 0 2.3-4zM-2.3 4L-7 12.1A14 14 0 0 0 7 12.1L2.3 4A4.6 4.6 0 0 1-2.3 4z",
  },
  coal: { solid: "M-11 10V-4l7 4v-4l7 4v-12h7V10z" },
  gas: { solid: "M0-14C2-8 9.5-4 9.5 4a9.5 9.5 0 0 1-19 0c0-4 2-6.5 4-8.5 0 3 1 4.5 2.5 5C-4-5-3-10 0-14z" },
  peaker: { solid: "M4-14L-9 2.5h7L-4 14 9-3H2z" },
  oil: { solid: "M0-14C4-7 9-2 9 4a9 9 0 0 1-18 0C-9-2-4-7 0-14z" },
  biomass: { solid: "M11-11C12 4 5 11-6 8-12-3-4-11 11-11z", stroked: "M-11 11L-4 4" },
  geothermal: { stroked: "M-11 10h22M-7 4q-4-4 0-8t0-8M0 4q-4-4 0-8t0-8M7 4q-4-4 0-8t0-8" },
};
const ALTERNATOR = { stroked: "M-12 0C-8-12-3-12 0 0S8 12 12 0" };
const RING = 5;

export const glyphOf = (technology) => GLYPHS[technology] ?? ALTERNATOR;

/** A device's symbol, centred on the origin. `fill` is how hard a generator runs, or how full a store is. */
export function drawSymbol(kind, look) {
  if (kind === "generator") return drawGenerator(look);
  const { colour, palette, side = 1, dashes = null, weight = 1, idle = false, fill = 0 } = look;
  const outline = { stroke: colour, "stroke-width": 2.4 * weight, "stroke-dasharray": dashes, fill: palette.paper };
  if (kind === "load") {
    const d = `M-16 ${-14 * side}H16L0 ${14 * side}Z`;
    return [node("path", { d, ...outline, "stroke-linejoin": "round", fill: dashes || idle ? palette.paper : colour })];
  }
  return [
    rect({ x: -22, y: -14, w: 42, h: 28 }, { rx: 5, ...outline }),
    rect({ x: 21, y: -5, w: 4, h: 10 }, { rx: 1.5, fill: colour }),
    rect({ x: -18, y: -10, w: 34 * clamp(fill || 0, 0, 1), h: 20 }, { rx: 2, fill: colour }),
  ];
}

function drawGenerator({ colour, palette, technology, dashes = null, weight = 1, fill = 0 }) {
  const r = (SYMBOLS.generator.w - RING) / 2;
  const ring = { r, fill: "none", stroke: colour, "stroke-width": RING * Math.sqrt(weight) };
  const round = 2 * Math.PI * r;
  const { solid, stroked } = glyphOf(technology);
  return [
    node("circle", { r, fill: palette.paper }),
    node("g", { class: "canvas-technology", "data-technology": technology }, [
      node("circle", { ...ring, "stroke-opacity": dashes ? 0.8 : 0.25, "stroke-dasharray": dashes }),
      fill > 0 && node("circle", {
        ...ring, class: "canvas-ring", transform: "rotate(-90)",
        "stroke-dasharray": fill < 1 ? `${(fill * round).toFixed(1)} ${Math.ceil(round)}` : null,
      }),
      solid && node("path", { d: solid, fill: colour }),
      stroked && node("path", { d: stroked, fill: "none", stroke: colour, "stroke-width": 2.4, "stroke-linecap": "round" }),
    ]),
  ];
}
