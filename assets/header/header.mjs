// The parts of the header that follow the state, and messages.

import { closeToast, useApp } from "../app/store.mjs";
import { does, Fragment, h, icon, useEffect } from "../widgets/react.mjs";

const ICONS = { good: "check-lg", warning: "exclamation-circle", bad: "exclamation-triangle-fill" };

export const CaseName = () => h(
  "button",
  { type: "button", className: "button menu case-name", title: "Name, description and currency", ...does("rename_case") },
  useApp("name") || "Untitled market",
);

export function History({ undo, redo }) {
  const step = (action, label, title, symbol, steps) => h(
    "button",
    { type: "button", className: "button icon", "aria-label": label, title, disabled: !steps.length, ...does(action) },
    icon(symbol),
  );
  return h("span", { className: "history" },
    step("undo", "Undo", undo, "arrow-counterclockwise", useApp("past")),
    step("redo", "Redo", redo, "arrow-clockwise", useApp("future")));
}

export function Status() {
  const [status, offline, automatic, solved] = ["status", "offline", "automatic", "solved"].map(useApp);
  const { look, text } = offline ? { look: "bad", text: "No connection" } : status;
  const warnings = (status.imported?.length ?? 0) + (status.warnings?.length ?? 0);
  return h(Fragment, null,
    h("button", {
      id: "status", type: "button", className: `button menu ${look}`, "aria-live": "polite",
      title: "See what was checked", ...does("dialog", { name: "checks" }),
    }, ICONS[look] && icon(ICONS[look]), h("span", null, text)),
    warnings > 0 && h("button", {
      id: "warnings", type: "button", className: "button menu muted", ...does("dialog", { name: "warnings" }),
    }, warnings === 1 ? "1 note" : `${warnings} notes`),
    !automatic && h("button", {
      type: "button", className: `button ${solved ? "quiet" : "primary"}`, ...does("solve"),
    }, "Solve"));
}

export function Toasts() {
  const [toasts, offline] = [useApp("toasts"), useApp("offline")];
  const away = "SimLab's server is not answering. Your work is kept in this browser, and edits resume when it is back.";
  useEffect(() => {
    // A dialog ends above the strip, however many lines that takes.
    const observer = new ResizeObserver(([{ contentRect }]) =>
      document.body.style.setProperty("--messages-height", `${contentRect.height}px`));
    observer.observe(document.getElementById("toasts"));
    return () => observer.disconnect();
  }, []);
  return h("div", { id: "toasts", role: "status" },
    offline && h("div", { className: "message bad" }, h("span", null, away),
      h("button", { type: "button", className: "button link", ...does("save") }, "Save")),
    ...toasts.map((toast) => h("div", { className: `message ${toast.look}` },
      h("span", null, toast.text),
      toast.offer && h("button", {
        type: "button", className: "button link", onClick: () => (closeToast(toast), toast.offer.run()),
      }, toast.offer.label),
      h("button", { type: "button", className: "button icon", "aria-label": "Close", onClick: () => closeToast(toast) },
        icon("x-lg")))));
}
