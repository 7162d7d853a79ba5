// The debrief as slides: the reveal is gone through, round by round.

import { app } from "../app/app.mjs";
import { notify, state, update } from "../app/store.mjs";
import { downloadSlides } from "../export/deck-file.mjs";
import { drawn, slideOf } from "../export/deck.mjs";
import { diagramSubject, viewSubject } from "../export/subjects.mjs";
import { choose } from "./host.mjs";

const textOf = (selector) => document.querySelector(`#game ${selector}`)?.innerText ?? "";

/** Its notes are given here, since the open case is not the game's. */
const slide = async (subject, more = {}) => {
  const made = await slideOf(subject);
  return { ...made, view: { ...made.view, solved: false }, ...more };
};

async function viewSlide(choices, more = () => ({})) {
  choose(choices);
  await drawn(app);
  const view = document.querySelector("#game [data-view]");
  return view ? [await slide(viewSubject(view), { title: view.dataset.view, ...more() })] : [];
}

export async function downloadDebrief() {
  const { options, room: { published, code } } = state;
  const figures = () => [...document.querySelectorAll("#game .figures > div")]
    .map(({ children: [label, amount, beside] }) => `${label.textContent}: ${amount.textContent}, ${beside.textContent}.`).join(" ");
  const slides = [];
  try {
    for (const [n, serial] of published.entries()) {
      slides.push(...await viewSlide({ game_view: "offers", game_round: String(serial) }, () => ({ words: figures() })));
      const name = document.querySelector("#game [data-view]")?.dataset.view.split(":")[0] ?? `Round ${n + 1}`;
      const words = textOf(".game-why");
      slides.push(await slide(diagramSubject(app), { title: `${name}: the market as cleared`, words, notes: words }));
    }
    slides.push(...await viewSlide({ game_view: "rounds" }), ...await viewSlide({ game_view: "ranking" }));
    await downloadSlides(slides, (suffix) => `game-${code}.${suffix}`);
  } catch (error) {
    notify(`The deck could not be made. ${error.message}`, { look: "bad" });
  } finally {
    update({ options });
  }
}
