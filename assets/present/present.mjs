// Presenting: large type, no editing, results that can be hidden, and the keys of a clicker.

import { app } from "../app/app.mjs";
import { solve } from "../app/editing.mjs";
import { state, update } from "../app/store.mjs";
import { chartType } from "../app/theme.mjs";

const FORWARD = ["ArrowRight", "ArrowDown", "PageDown", " "];
const BACK = ["ArrowLeft", "ArrowUp", "PageUp"];
/** A stray key in front of a class must not change the market. */
const EDITING = /^(add_.*|rename|duplicate|switch|delete|select_all|nudge|table)$/;
const IN_A_GAME = ["zoom_in", "zoom_out", "fit", "theme"];
const OWN_ARROWS = "input, select, [role=tab], [role=separator], .data-grid";
const OWN_SPACE = "button, a, summary, select, input:not([type=range]), [role=button], .data-grid";

export function present() {
  const presenting = !state.presenting;
  document.documentElement.classList.toggle("presenting", presenting);
  app.canvas.setReadOnly(presenting);
  if (state.concealed && !presenting) conceal();
  const toasts = state.toasts.filter((toast) => !toast.offer);
  update({ presenting, chartType: chartType(), toasts, pane: "both", ...(presenting && !state.lesson ? { page: null } : {}) });
  if (presenting) document.activeElement?.blur();
  else document.querySelector("#header [data-action=present].primary")?.focus();
  // The diagram learns its new size only after the next layout.
  requestAnimationFrame(() => setTimeout(() => {
    app.canvas.setTypeSize(presenting ? Math.max(1.35, innerWidth / 1000) : 1);
    app.canvas.fit();
    dispatchEvent(new Event("resize"));
  }));
}

/** Hide or reveal. While `concealed`, Python draws the diagram and every panel as if nothing had been solved. */
export function conceal() {
  if (!state.presenting) present();
  update({ concealed: !state.concealed, experiment: null, overlays: [] });
  solve();
}

/** A button that kept the focus after a click would take the clicker's Space for itself. */
export function releaseFocus(event) {
  if (state.presenting && event.detail) event.target.closest("button, [role=button]")?.blur();
}

/** The action of a key while presenting, given the one it has otherwise. */
export function presentingAction({ key, target, altKey, ctrlKey, metaKey }, usual) {
  if (state.game) return IN_A_GAME.includes(usual) ? usual : null;
  if (key === "Escape") return "present";
  const forward = FORWARD.includes(key);
  if (!(forward || BACK.includes(key)) || altKey || ctrlKey || metaKey) return EDITING.test(usual) ? null : usual;
  if (!key.startsWith("Page") && target.closest(key === " " ? OWN_SPACE : OWN_ARROWS)) return null;
  if (state.lesson) return forward ? "lesson_next" : "lesson_back";
  return forward ? "next_period" : "previous_period";
}
