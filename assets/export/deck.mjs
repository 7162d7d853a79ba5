// The views collected for a slide deck. Every tab shares the one deck.

import { inStore, newId, resultOf } from "../app/database.mjs";
import { notify, state, update } from "../app/store.mjs";
import { view as currentView } from "../app/view.mjs";
import { toSlideImage } from "./png.mjs";
import { tableFor } from "./stand-ins.mjs";
import { asDataUrl } from "./typeface.mjs";

/** As in simlab/ui/downloads/slides.py. */
export const MOST_VIEWS = 200;
const MOST_ROWS = 120;
const [SLIDE_WIDTH, SLIDE_HEIGHT] = [1920, 1080];
/** About eight slides. */
const TALLEST_TEXT = 8000;
const CALM_FRAMES = 8;
const DRAWINGS = ".chart, .sketch";

const otherTabs = new BroadcastChannel("simlab.deck");
/** Changes that the browser has not stored yet, each a function from a deck to a deck. */
const unstored = [];
let lastTurn = Promise.resolve();

const inTurn = (work) => (lastTurn = lastTurn.then(work));
const applied = (changes, deck) => changes.reduce((changed, change) => change(changed), deck);

async function readDeck(store) {
  return applied(unstored, (await resultOf(store.get("deck"))) ?? []);
}

export const loadDeck = () => inTurn(async () => {
  update({ deck: await inStore("kept", "readonly", readDeck).catch(() => state.deck) });
});

export function followDeck() {
  otherTabs.addEventListener("message", loadDeck);
  loadDeck();
}

/** `change` is given the deck as it is stored, which another tab may have changed. */
const changeDeck = (change) => inTurn(async () => {
  unstored.push(change);
  try {
    const deck = await inStore("kept", "readwrite", async (store) => {
      const changed = await readDeck(store);
      store.put(changed, "deck");
      return changed;
    });
    unstored.length = 0;
    update({ deck });
    otherTabs.postMessage("changed");
  } catch {
    update({ deck: change(state.deck) });
    notify("The browser cannot keep the deck. Download it before you leave.", { look: "bad" });
  }
});

export const removeSlide = (id) => changeDeck((deck) => deck.filter((slide) => slide.id !== id));

export const retitleSlide = (id, title) =>
  changeDeck((deck) => deck.map((slide) => (slide.id === id ? { ...slide, title } : slide)));

export const moveSlide = (id, places) => changeDeck((deck) => {
  const from = deck.findIndex((slide) => slide.id === id);
  return from < 0 ? deck : deck.toSpliced(from, 1).toSpliced(Math.max(from + places, 0), 0, deck[from]);
});

/** A view that is only tables of words and numbers stays editable; any other becomes a picture. */
function tablesOf(element) {
  if (!element || element.querySelector(`${DRAWINGS}, .formula, .share-bar, .steps, .figures, li, h4, svg`)) return [];
  const grids = [...element.querySelectorAll(".data-grid")].map((grid) => tableFor(grid, MOST_ROWS));
  return [...grids, ...element.querySelectorAll("table")].filter((table) => table.rows.length).map((table) =>
    [...table.rows].map((row) => [...row.cells].flatMap((cell) =>
      [cell.querySelector(".button") ? "" : cell.textContent, ...Array(cell.colSpan - 1).fill("")])));
}

/** Resolves once every panel has been drawn, for a deck that goes through views by itself. */
export async function drawn(app) {
  for (let calm = 0; calm < CALM_FRAMES;) {
    await new Promise((resolve) => setTimeout(resolve, 25));
    const isCharting = [...document.querySelectorAll("#sheet .chart")].some((chart) => !chart.querySelector(".main-svg"));
    calm = app.settled && !isCharting ? calm + 1 : 0;
  }
}

export async function slideOf({ title, element, draw }) {
  const picture = await draw({ aspect: null, background: "#fff", titled: false });
  // Text runs on over several slides, where a drawing must be seen whole.
  const flows = Boolean(element) && !element.querySelector(DRAWINGS);
  const height = flows ? TALLEST_TEXT : SLIDE_HEIGHT;
  const bytes = await toSlideImage(picture, Math.min(SLIDE_WIDTH / picture.width, height / picture.height));
  const words = [...element?.querySelectorAll(".view-caption, p") ?? []].map((each) => each.textContent);
  return {
    id: newId(), title, png: (await asDataUrl(bytes)).split(",")[1], tables: tablesOf(element), notes: words.join("\n"),
    flows, view: currentView(),
  };
}

export const FULL = `The deck is full, at ${MOST_VIEWS} views. Download it under Export, Deck of slides, then remove some.`;

export async function collect(subject) {
  if (state.deck.length >= MOST_VIEWS) return notify(FULL, { look: "bad" });
  try {
    const slide = await slideOf(subject);
    await changeDeck((deck) => [...deck, slide]);
  } catch (error) {
    return notify(error.message, { look: "bad" });
  }
  if (state.dialog === "picture") update({ dialog: null });
  const offer = { label: "Open the deck", run: () => update({ dialog: "deck" }) };
  notify(`Added to the deck as view ${state.deck.length}.`, { offer });
}
