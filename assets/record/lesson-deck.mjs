// A lesson as slides: it is played through, and each step is taken before and after its answer.

import { edit } from "../app/editing.mjs";
import { notify, state, update } from "../app/store.mjs";
import { downloadSlides } from "../export/deck-file.mjs";
import { drawn, slideOf } from "../export/deck.mjs";
import { diagramSubject, viewSubject } from "../export/subjects.mjs";

const textOf = (selector) => [...document.querySelectorAll(`#lesson ${selector}`)].map((each) => each.textContent).join("\n");

async function slidesOfStep(app) {
  await drawn(app);
  const title = textOf("h2");
  const diagram = async (words) => ({ ...await slideOf(diagramSubject(app)), title, words, notes: words });
  const slides = [await diagram(textOf(".lesson-body > p, #lesson .lesson-prompt"))];
  const { step, asks, tries } = state.lesson;
  if (asks || tries) {
    await app.run("lesson_next");
    await drawn(app);
    if (state.lesson?.step !== step) return slides;
    slides.push(await diagram(textOf(".lesson-feedback p")));
  }
  const view = document.querySelector("#sheet-view [data-view]");
  return view ? [...slides, await slideOf(viewSubject(view))] : slides;
}

export async function downloadLessonDeck({ key, text }) {
  const { app } = window.simlab;
  const before = Object.fromEntries(["lesson", "selection", "tab", "options", "period", "past", "future", "own", "work"].map((name) => [name, state[name]]));
  const [own, slides] = [state.case, []];
  try {
    for (let step = 0; step === 0 || step < state.lesson.steps; step += 1) {
      if ((await edit({ op: "lesson", key, text, step })).error) return;
      slides.push(...await slidesOfStep(app));
    }
    await downloadSlides(slides);
  } catch (error) {
    notify(`The deck could not be made. ${error.message}`, { look: "bad" });
  } finally {
    await edit({ op: "restore", case: own });
    update(before);
  }
}
