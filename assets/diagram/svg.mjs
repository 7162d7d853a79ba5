// Pictures are described as plain nodes, so one description can patch the screen or become an exported file.

const NAMESPACE = "http://www.w3.org/2000/svg";
export const FONT = "Inter, system-ui, sans-serif";
export const LIGHT = {
  ink: "#1b2333", muted: "#5b667c", line: "#dfe3ea", paper: "#fff", accent: "#2355d8", danger: "#c8283c",
};
export const THEMED = Object.fromEntries(
  Object.entries(LIGHT).map(([name, colour]) => [name, `var(--${name}, ${colour})`]),
);

/** Describe an element. `content` is either its text or a list of nodes, in which falsy entries are skipped. */
export function node(tag, attributes = {}, content = [], key = null) {
  return typeof content === "string"
    ? { tag, attributes, text: content, children: [], key }
    : { tag, attributes, text: null, children: content.filter(Boolean), key };
}

export const rect = (box, attributes) =>
  node("rect", { x: box.x, y: box.y, width: box.w, height: box.h, ...attributes });

export function element(tag, attributes = {}, parent = null) {
  const made = document.createElementNS(NAMESPACE, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  parent?.append(made);
  return made;
}

const written = (value) => (typeof value === "number" ? Math.round(value * 100) / 100 : value);

/** Make the children of `parent` match `nodes`. Keyed nodes keep their element, and so their keyboard focus. */
export function patch(parent, nodes) {
  const before = parent.drawn ?? [];
  const keyed = nodes[0]?.key ? new Map(before.map((old) => [old.key, old])) : null;
  const kept = new Set();
  const matches = nodes.map((next, index) => {
    const old = keyed ? keyed.get(next.key) : before[index];
    if (old?.tag !== next.tag || kept.has(old)) return null;
    kept.add(old);
    return old;
  });
  for (const old of before) if (!kept.has(old)) old.element.remove();
  let cursor = parent.firstChild;
  nodes.forEach((next, index) => {
    if (next !== matches[index]) update(next, matches[index]);
    if (next.element === cursor) cursor = cursor.nextSibling;
    else parent.insertBefore(next.element, cursor);
  });
  parent.drawn = nodes;
}

function update(next, old) {
  const target = (next.element = old?.element ?? element(next.tag));
  const previous = old?.attributes ?? {};
  for (const name in previous) if (next.attributes[name] == null) target.removeAttribute(name);
  for (const name in next.attributes) {
    const value = next.attributes[name];
    if (value != null && value !== previous[name]) target.setAttribute(name, written(value));
  }
  if (next.text !== (old?.text ?? null)) {
    target.textContent = next.text;
    target.drawn = [];
  }
  if (next.text === null) patch(target, next.children);
}

export function serialise(picture) {
  const holder = element("g");
  patch(holder, [picture]);
  // XML has no way to write these characters, and one of them in a name would make the whole file unreadable.
  return new XMLSerializer().serializeToString(holder.firstChild).replace(/[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/g, "");
}
