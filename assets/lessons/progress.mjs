// How far the student has come in each built-in lesson, kept in the browser, and the gallery's marks for it.

import { attempt } from "../app/autosave.mjs";
import { h, icon } from "../widgets/react.mjs";

const PROGRESS = "simlab.progress";

/** {key: {step, finished}}. It is read each time, since another tab may have added to it. */
const read = () => ({ ...attempt(() => JSON.parse(localStorage.getItem(PROGRESS))) });

function note(key, changes) {
  if (!key) return;
  const all = read();
  attempt(() => localStorage.setItem(PROGRESS, JSON.stringify({ ...all, [key]: { ...all[key], ...changes } })));
}

export const noteReached = ({ key, step }) => note(key, { step });
export const noteFinished = ({ key }) => note(key, { step: 0, finished: true });

export function stepToResume(key) {
  const step = read()[key]?.step;
  return Number.isInteger(step) ? step : 0;
}

export function LessonProgress({ lesson, steps }) {
  if (read()[lesson]?.finished) return h("span", { className: "finished" }, icon("check-circle-fill"), " Done");
  const step = stepToResume(lesson);
  return step > 0 ? h("span", { className: "reached" }, `At step ${Math.min(step + 1, steps)} of ${steps}`) : null;
}

export function UnitProgress({ lessons }) {
  const all = read();
  const finished = lessons.filter((key) => all[key]?.finished).length;
  return finished ? h("span", null, `${finished} of ${lessons.length} done`) : null;
}
