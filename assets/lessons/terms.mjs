// The glossary's tooltip. It follows the pointer, the keyboard's focus or a touch to anything with `data-meaning`.

import { h, useEffect, useState } from "../widgets/react.mjs";

const WIDTH = 280;
let known = new Map();

/** A label that is a term of the glossary gets its tooltip. */
export function term(text) {
  const meaning = known.get(text.toLowerCase());
  return meaning ? h("span", { className: "term", tabIndex: 0, "data-meaning": meaning }, text) : text;
}

export function Tooltip({ meanings }) {
  const [shown, show] = useState(null);
  useEffect(() => {
    known = new Map(Object.entries(meanings));
    const follow = (event) => show(event.target.closest?.("[data-meaning]") ?? null);
    const hide = () => show(null);
    const handlers = Object.entries({ pointerover: follow, focusin: follow, click: follow, keydown: hide, wheel: hide });
    for (const [name, handler] of handlers) document.addEventListener(name, handler);
    return () => handlers.forEach(([name, handler]) => document.removeEventListener(name, handler));
  }, []);
  useEffect(() => {
    shown?.setAttribute("aria-describedby", "meaning");
    return () => shown?.removeAttribute("aria-describedby");
  }, [shown]);
  if (!shown?.isConnected) return null;
  const box = shown.getBoundingClientRect();
  const side = box.top > innerHeight / 2 ? { bottom: innerHeight - box.top + 6 } : { top: box.bottom + 6 };
  const style = { ...side, left: Math.max(8, Math.min(box.left, innerWidth - WIDTH - 8)), maxWidth: WIDTH };
  return h("div", { id: "meaning", role: "tooltip", style }, shown.dataset.meaning);
}
