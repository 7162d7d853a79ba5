// Laid-out HTML as SVG nodes: boxes, borders, real text and inline drawings, with every style resolved.

import { node } from "../diagram/svg.mjs";

const PAINT = [
  "fill", "fill-opacity", "stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "stroke-linecap",
  "stroke-linejoin", "opacity", "paint-order", "stop-color",
];
const TYPE = ["font-family", "font-size", "font-weight", "font-style", "text-anchor", "dominant-baseline"];

export function trace(root) {
  const origin = root.getBoundingClientRect();
  const place = ({ left, top, width, height }) => ({ x: left - origin.left, y: top - origin.top, width, height });
  const pen = document.createElement("canvas").getContext("2d", { willReadFrequently: true });

  function visit(element) {
    const style = getComputedStyle(element);
    if (style.display === "none" || style.visibility === "hidden") return [];
    const box = place(element.getBoundingClientRect());
    if (element instanceof SVGSVGElement) return [drawing(element, box, pen)];
    const inside = [...element.childNodes].flatMap((child) => {
      if (child.nodeType === Node.ELEMENT_NODE) return visit(child);
      return child.nodeType === Node.TEXT_NODE ? lines(child).map((line) => text(line, style)) : [];
    });
    return [...decoration(style, box, pen), ...inside];
  }

  function text({ words, box }, style) {
    const { x, y, width, height } = place(box);
    pen.font = `${style.fontStyle} ${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
    const { fontBoundingBoxAscent: ascent, fontBoundingBoxDescent: descent } = pen.measureText(words);
    // Anchored on the right, a column of numbers lines up in a viewer that lacks the font.
    const right = ["right", "end"].includes(style.textAlign);
    const attributes = {
      ...resolved(style, TYPE.slice(0, 4), pen),
      x: right ? x + width : x,
      y: y + (height * ascent) / (ascent + descent),
      fill: plain(style.color, pen),
      "text-anchor": right ? "end" : null,
      style: `font-variant-numeric:${style.fontVariantNumeric}`,
    };
    return node("text", attributes, style.textTransform === "uppercase" ? words.toUpperCase() : words);
  }

  return visit(root);
}

/** The rows into which the browser wrapped a text node. */
function lines(textNode) {
  const range = document.createRange();
  const boxOf = (start, end) => {
    range.setStart(textNode, start);
    range.setEnd(textNode, end);
    return range.getBoundingClientRect();
  };
  const rows = [];
  for (const { index, 0: word } of textNode.data.matchAll(/[^\s\-–/]+[-–/]*|[-–/]+/g)) {
    const [{ top }, end] = [boxOf(index, index + word.length), index + word.length];
    if (rows.length && Math.abs(rows.at(-1).top - top) < 2) rows.at(-1).end = end;
    else rows.push({ top, start: index, end });
  }
  return rows.map(({ start, end }) => ({ words: textNode.data.slice(start, end), box: boxOf(start, end) }));
}

function decoration(style, box, pen) {
  const { x, y, width, height } = box;
  const seen = (colour) => colour !== "rgba(0, 0, 0, 0)";
  const rx = Math.min(parseFloat(style.borderTopLeftRadius) || 0, height / 2);
  const fill = seen(style.backgroundColor) && node("rect", { ...box, rx, fill: plain(style.backgroundColor, pen) });
  const sides = { Top: [x, y, x + width, y], Bottom: [x, y + height, x + width, y + height],
    Left: [x, y, x, y + height], Right: [x + width, y, x + width, y + height] };
  const borders = Object.entries(sides).map(([side, [x1, y1, x2, y2]]) => {
    const [thickness, colour] = [parseFloat(style[`border${side}Width`]), style[`border${side}Color`]];
    if (!thickness || !seen(colour)) return null;
    return node("line", { x1, y1, x2, y2, stroke: plain(colour, pen), "stroke-width": thickness });
  });
  return [fill, ...borders].filter(Boolean);
}

function drawing(svg, box, pen) {
  function copy(element) {
    if (element.nodeType === Node.TEXT_NODE) return node("tspan", {}, element.data);
    if (element.nodeType !== Node.ELEMENT_NODE) return null;
    const style = getComputedStyle(element);
    if (style.display === "none" && !element.closest("defs")) return null;
    const own = [...element.attributes].filter(({ name }) => !/^(class|style|data-|aria-|xmlns|role)/.test(name));
    const attributes = {
      ...Object.fromEntries(own.map(({ name, value }) => [name, value])),
      ...resolved(style, element instanceof SVGTextContentElement ? [...PAINT, ...TYPE] : PAINT, pen),
    };
    const content = element.children.length ? [...element.childNodes].map(copy) : element.textContent;
    return node(element.tagName, attributes, content);
  }
  const made = copy(svg);
  Object.assign(made.attributes, box, { overflow: "visible" });
  return made;
}

function resolved(style, names, pen) {
  return Object.fromEntries(names.map((name) => [name, plain(style.getPropertyValue(name), pen)]));
}

/** A computed value in the syntax that slide programs read: they know neither `color(srgb …)` nor quoted links. */
function plain(value, pen) {
  if (value.startsWith("url(")) return value.replace(/^url\("[^#]*(#[^"]*)"\)/, "url($1)");
  if (!/^(color|ok(lab|lch))\(/.test(value)) return value;
  pen.clearRect(0, 0, 1, 1);
  pen.fillStyle = value;
  pen.fillRect(0, 0, 1, 1);
  const [red, green, blue, alpha] = pen.getImageData(0, 0, 1, 1).data;
  return `rgba(${red}, ${green}, ${blue}, ${(alpha / 255).toFixed(3)})`;
}
