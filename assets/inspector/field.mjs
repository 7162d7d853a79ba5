// One value of the case, or one option. What is being typed belongs to the field, so no refresh can disturb it.

import { app } from "../app/app.mjs";
import { update, useApp } from "../app/store.mjs";
import { Fragment, h, useEffect, useId, useLayoutEffect, useRef, useState } from "../widgets/react.mjs";

const PAUSE_MS = 450;
/** Half a name or half a count would do harm, so only these are sent during a pause in typing. */
const LIVE = ["number", "series"];
const NUMERIC = [...LIVE, "integer"];

export function Field(props) {
  return h(Control, { ...props, key: JSON.stringify([props.edit, props.option, props.action]) });
}

function useDraft({ edit, option, action, value, type, look, live = true }) {
  const [draft, setDraft] = useState(null);
  const [error, setError] = useState("");
  const now = useRef({ timer: null, unsent: null, series: null, typing: false }).current;

  async function send(next, how = edit) {
    clearTimeout(now.timer);
    now.unsent = null;
    if (option) return app.run("option", { name: option, value: next });
    if (action) return app.run(action, { value: next });
    const answer = await app.edit({ ...how, value: next }, { series: now.series, quiet: true });
    setError(answer?.remedy ?? "");
    now.accepted = !answer?.error;
    if (answer?.error && !now.mounted) app.notify(answer.error, { look: "bad" });
    if (answer?.error && (type === "flag" || type === "choice")) setDraft(null);
  }

  function flush() {
    if (now.unsent !== null) send(now.unsent);
  }

  function reset() {
    clearTimeout(now.timer);
    now.unsent = null;
    setDraft(null);
    setError("");
  }

  useEffect(() => {
    if (!now.typing) reset();
  }, [value]);
  useEffect(reset, [useApp("epoch")]);
  useEffect(() => {
    now.mounted = true;
    return () => {
      now.mounted = false;
      flush();
    };
  }, []);

  return {
    shown: draft ?? value,
    error,
    settled: now.unsent === null && !error,
    flush,
    reset,
    paste(text, how) {
      reset();
      now.series = null;
      send(text, how);
    },
    choose(next) {
      setDraft(next);
      send(next);
    },
    write(text) {
      setDraft(text);
      Object.assign(now, { accepted: false, unsent: text, typing: true, series: now.series ?? `typing ${performance.now()}` });
      clearTimeout(now.timer);
      if (live && LIVE.includes(type) && look !== "row" && /\d\s*$/.test(text)) now.timer = setTimeout(flush, PAUSE_MS);
    },
    finish() {
      // A sum that was sent during a pause gives way to its result.
      if (now.unsent === null && now.accepted) setDraft(null);
      flush();
      Object.assign(now, { typing: false, series: null });
    },
  };
}

function Control(props) {
  const { type, label, unit, help, look = "", inline, explain } = props;
  const id = useId();
  const draft = useDraft(props);
  const error = draft.error || props.error;
  const shared = { id, "aria-invalid": Boolean(error), "aria-describedby": error ? `${id}-error` : undefined };
  const bare = ["cell", "title", "prose", "bare"].includes(look);
  const Input = type === "flag" ? Switch : type !== "choice" ? Text : look === "segments" ? Segments : Select;
  const classes = ["field", `field-${type}`, look && `field-${look}`, inline && "field-inline", error && "field-bad"];
  return h(Fragment, null,
    h("div", { className: classes.filter(Boolean).join(" "), title: explain || bare ? undefined : help },
      h("label", { htmlFor: id, className: bare ? "visually-hidden" : undefined }, label),
      h(Input, { ...props, draft, shared }),
      bare || look === "row" || type === "flag" || type === "choice" ? null : h("span", { className: "unit" }, unit),
      explain && h("small", null, help),
      error && h("p", { id: `${id}-error`, role: "alert", className: "field-error" }, error)));
}

const Switch = ({ draft, shared }) => h("span", { className: "form-switch" }, h("input", {
  ...shared, type: "checkbox", role: "switch", className: "form-check-input", checked: draft.shown,
  onChange: (event) => draft.choose(event.target.checked),
}));

const Select = ({ draft, shared, choices }) => h(
  "select",
  { ...shared, value: draft.shown, onChange: (event) => draft.choose(event.target.value) },
  choices.map(([value, text]) => h("option", { key: value, value }, text)),
);

const Segments = ({ draft, choices, label }) => h(
  "span",
  { className: "segments", role: "group", "aria-label": label },
  choices.map(([value, text]) => h(
    "button",
    { key: value, type: "button", "aria-pressed": value === draft.shown, onClick: () => draft.choose(value) },
    text,
  )),
);

function Text({ draft, shared, look, placeholder, paste, edit, type }) {
  const input = useRef();
  const renaming = useApp("renaming");
  useEffect(() => {
    if (look !== "title" || renaming !== JSON.stringify(edit.address.slice(0, 2))) return;
    input.current.select();
    update({ renaming: null });
  }, [renaming]);
  useLayoutEffect(() => {
    if (look !== "prose") return;
    input.current.style.height = "0";
    input.current.style.height = `${input.current.scrollHeight + 2}px`;
  });

  function onKeyDown(event) {
    if (event.key === "Enter" && look !== "prose") {
      event.preventDefault();
      draft.finish();
      if (look === "title") event.target.blur();
    } else if (event.key === "Escape") {
      draft.reset();
      event.target.blur();
    }
  }

  /** A click that enters a number selects it, so that typing replaces it. A second click places the cursor. */
  function onPointerDown(event) {
    const field = event.target;
    if (document.activeElement === field || !NUMERIC.includes(type) || look === "row") return;
    field.addEventListener("click", () => field.selectionStart === field.selectionEnd && field.select(), { once: true });
  }

  function onPaste(event) {
    const text = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
    if (!/[\t\n]/.test(text) || !(paste || type === "series")) return;
    event.preventDefault();
    draft.finish();
    draft.paste(text, paste ?? edit);
  }

  return h(["prose", "row"].includes(look) ? "textarea" : "input", {
    ...shared, ref: input, value: draft.shown, placeholder, autoComplete: "off", spellCheck: look === "prose",
    "data-settled": draft.settled, onKeyDown, onPaste, onPointerDown, onBlur: draft.finish,
    onChange: (event) => draft.write(event.target.value),
  });
}
