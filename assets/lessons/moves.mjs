// Moving through a lesson. `state.lesson` is the place in it, which simlab/ui/lessons/moves.py sets up.

import { attempt } from "../app/autosave.mjs";
import { edit, solve, undo } from "../app/editing.mjs";
import { chooseFiles } from "../app/files.mjs";
import { notify, state, subscribe, update } from "../app/store.mjs";
import { noteFinished, noteReached, stepToResume } from "./progress.mjs";

const PLACE = "simlab.lesson";
const INVITED = "simlab.invited";
const SHOWN = ["lesson", "selection", "tab", "options", "period", "experiment"];
let lastMove = Promise.resolve();

/** Each press of a clicker sees the place that the last one left. */
const queued = (move) => (values) => (lastMove = lastMove.then(() => state.lesson && move(state.lesson, values)));
const enter = ({ key, text }, step) => openStep({ op: "lesson", key, text, step });
const tryIt = (place) => openStep({ ...place, op: "lesson_try", tried: true });
const answer = (place, guess) => openStep({ ...place, op: "lesson_try", guess });
const skip = (place) => place.step + 1 < place.steps && enter(place, place.step + 1);

/** A step's words and figures are about its own case, so that takes the place of whatever the student has made. */
async function openStep(change) {
  const { shelving } = await edit(change);
  if (!(await shelving)) return;
  const text = "The lesson goes on from its own case. Your version is kept under File, Earlier work.";
  notify(text, { offer: { label: "Undo", run: undo } });
}

function stopInviting() {
  attempt(() => localStorage.setItem(INVITED, "yes"));
  update({ inviting: false });
}

export const LESSON_ACTIONS = {
  lesson({ key }) {
    update({ dialog: null, toasts: [] });
    return enter({ key }, stepToResume(key));
  },
  lesson_open() {
    update({ dialog: null });
    chooseFiles();
  },
  lesson_answer: queued((place, values) => place.answer == null && answer(place, values.answer)),
  lesson_skip: queued(skip),
  lesson_next: queued((place) => {
    if (place.asks && place.answer == null) return answer(place, "");
    return place.tries && !place.tried ? tryIt(place) : skip(place);
  }),
  lesson_back: queued((place) => place.step > 0 && enter(place, place.step - 1)),
  lesson_reset: queued((place) => enter(place, place.step)),
  lesson_close: () => update({ lesson: null }),
  lesson_finish: queued((place) => {
    noteFinished(place);
    update({ lesson: null, dialog: "lessons" });
  }),
  lesson_decline: stopInviting,
};

/** Take up this tab's lesson where a reload left it, or else invite a first visitor. */
export function resumeLesson({ restored }) {
  const saved = restored && attempt(() => JSON.parse(sessionStorage.getItem(PLACE)));
  if (saved?.lesson) update(Object.fromEntries(SHOWN.map((key) => [key, saved[key] ?? state[key]])));
  update({ inviting: state.pristine && !attempt(() => localStorage.getItem(INVITED)) });
  const redraw = () => state.guessing !== state.drawnGuessing && solve();
  redraw();
  subscribe((changes) => {
    if ("lesson" in changes) redraw();
    if (changes.lesson) noteReached(changes.lesson);
    if (state.inviting && (state.lesson || !state.pristine)) stopInviting();
    if (!("lesson" in changes || (state.lesson && SHOWN.some((key) => key in changes)))) return;
    attempt(() => sessionStorage.setItem(PLACE, JSON.stringify(Object.fromEntries(SHOWN.map((k) => [k, state[k]])))));
  });
}
