// Records a lesson. `state.recording` is the lesson's file, which the browser keeps until it is discarded.

import { attempt } from "../app/autosave.mjs";
import { edit } from "../app/editing.mjs";
import { copyText, requestFile } from "../app/handouts.mjs";
import { notify, state, subscribe, update, useApp } from "../app/store.mjs";
import { download } from "../export/index.mjs";
import { lessonLink } from "../share/lesson-link.mjs";
import { h, icon, useEffect, useState } from "../widgets/react.mjs";
import { downloadLessonDeck } from "./lesson-deck.mjs";

const KEPT = "simlab.recording";
const ACTION_KEYS = ["case", "selection", "period", "solved", "experiment"];

export function resumeRecording() {
  update({ recording: attempt(() => JSON.parse(localStorage.getItem(KEPT))) });
  subscribe((changes) => {
    if (!("recording" in changes)) return;
    const store = () => (state.recording ? localStorage.setItem(KEPT, JSON.stringify(state.recording)) : localStorage.removeItem(KEPT));
    if (attempt(() => (store(), true))) return;
    notify("The browser cannot keep this recording. Save it before you leave.", { look: "bad" });
  });
}

export function startRecording() {
  const blank = { format: "simlab-lesson", version: 1, title: state.name || "My lesson", steps: [] };
  update({ recording: state.recording ?? blank, dialog: null, lesson: null, inviting: false });
}

/** A step's case is left out where it is that of the step before. */
function fileOf({ steps, title, ...lesson }) {
  const cases = steps.map((step) => JSON.stringify(step.case));
  const lean = steps.map(({ case: own, ...step }, n) => (n && cases[n] !== cases[n - 1] ? { ...step, case: own } : step));
  return JSON.stringify({ ...lesson, title: title.trim() || "My lesson", case: steps[0].case, steps: lean }, null, 1);
}

function useFigures() {
  const [figures, setFigures] = useState([]);
  useEffect(() => {
    let wanted = true;
    requestFile("lesson_figures").then(async ({ content }) => {
      const found = content ? JSON.parse(await content.text()) : [];
      if (wanted) setFigures(found);
    });
    return () => { wanted = false; };
  }, ACTION_KEYS.map(useApp));
  return figures;
}

const button = (label, onClick, look, more = {}) =>
  h("button", { type: "button", className: `button ${look}`, onClick, ...more }, label);

export function Recorder() {
  const [recording, lesson, presenting] = ["recording", "lesson", "presenting"].map(useApp);
  return recording && !lesson && !presenting ? h(Controls, { recording }) : null;
}

function Controls({ recording }) {
  const [[text, setText], [chosen, setChosen], [error, setError]] = [useState(""), useState(""), useState("")];
  const figures = useFigures();
  const figure = figures.some(([name]) => name === chosen) ? chosen : "";
  const { steps } = recording;
  const withSteps = (changed) => update({ recording: { ...recording, steps: changed } });

  async function add(event) {
    event.preventDefault();
    const lesson = { ...recording, title: recording.title.trim() || "My lesson" };
    const answer = await requestFile("lesson_step", { recorded: { lesson, text, figure, tab: state.tab } });
    setError(answer.error ?? "");
    if (answer.error) return;
    withSteps(JSON.parse(await answer.content.text()).steps);
    setText("");
    setChosen("");
  }

  function discard() {
    update({ recording: null });
    if (steps.length) notify("The recording was discarded.", { offer: { label: "Undo", run: () => update({ recording }) } });
  }

  const tool = (symbol, label, onClick, disabled) => button(icon(symbol), onClick, "icon", { "aria-label": label, title: label, disabled });
  const uses = {
    Play: () => edit({ op: "lesson", text: fileOf(recording), step: 0 }),
    "Save lesson": () => download(new Blob([fileOf(recording)]), `${recording.title.replace(/[\\/:*?"<>|]+/g, " ").trim() || "My lesson"}.lesson.json`),
    "Copy link": async () => copyText({ text: await lessonLink(fileOf(recording)), message: "Link to the lesson copied." }),
    Deck: () => downloadLessonDeck({ text: fileOf(recording) }),
  };
  return h("form", { id: "recorder", "aria-label": "Record a lesson", onSubmit: add },
    h("header", null, icon("record-fill"),
      h("input", { value: recording.title, "aria-label": "Title of the lesson", maxLength: 200, onChange: ({ target }) => update({ recording: { ...recording, title: target.value } }) }),
      steps.length > 0 && Object.entries(uses).map(([label, use]) => button(label, use, "link", { key: label })),
      tool("x-lg", "Discard the recording", discard)),
    steps.length > 0 && h("details", null, h("summary", null, `${steps.length} step${steps.length > 1 ? "s" : ""}`),
      h("ol", null, steps.map((step, n) => h("li", { key: n }, h("span", null, step.text || step.question.prompt),
        tool("arrow-up", `Move step ${n + 1} up`, () => withSteps(steps.toSpliced(n - 1, 2, step, steps[n - 1])), !n),
        tool("trash3", `Remove step ${n + 1}`, () => withSteps(steps.toSpliced(n, 1))))))),
    h("input", { value: text, "aria-label": "What this step says", placeholder: "Set the screen up, then say what it shows", onChange: ({ target }) => setText(target.value) }),
    h("footer", null,
      h("select", { value: figure, "aria-label": "Figure to ask about", onChange: ({ target }) => setChosen(target.value) },
        h("option", { value: "" }, "No question"),
        figures.map(([name, label]) => h("option", { key: name, value: name }, `Ask: ${label}`))),
      h("button", { type: "submit", className: "button primary" }, "Add step")),
    error && h("p", { role: "alert", className: "note bad" }, error));
}
