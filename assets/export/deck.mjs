// The views collected for a slide deck. Every tab shares the one deck.

import { inStore, newId, resultOf } from "../app/database.mjs";
import { notify, state, update } from "../app/store.mjs";
import { view as currentView } from "../app/view.mjs";
import { toPng } from "./png.mjs";
import { tableFor } from "./stand-ins.mjs";

/** As in simlab/ui/downloads/slides.py. */
export const MOST_VIEWS = 200;
const MOST_ROWS = 120;
const [SLIDE_WIDTH, SLIDE_HEIGHT] = [1920, 1080];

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
  if (!element || element.querySelector(".chart, .sketch, .formula, .share-bar, svg")) return [];
  const grids = [...element.querySelectorAll(".data-grid")].map((grid) => tableFor(grid, MOST_ROWS));
  return [...grids, ...element.querySelectorAll("table")].filter((table) => table.rows.length).map((table) =>
    [...table.rows].map((row) => [...row.cells].flatMap((cell) =>
      [cell.querySelector(".button") ? "" : cell.textContent, ...Array(cell.colSpan - 1).fill("")])));
}

export async function addToDeck({ title, element, draw }) {
  const picture = await draw({ aspect: null, background: "#fff", titled: false });
  const bytes = await toPng(picture, Math.min(SLIDE_WIDTH / picture.width, SLIDE_HEIGHT / picture.height));
  const reader = new FileReader();
  await new Promise((resolve) => Object.assign(reader, { onload: resolve }).readAsDataURL(bytes));
  const words = [...element?.querySelectorAll(".view-caption, p") ?? []].map((each) => each.textContent);
  const slide = {
    id: newId(), title, png: reader.result.split(",")[1], tables: tablesOf(element), notes: words.join("\n"),
    view: currentView(),
  };
  await changeDeck((deck) => [...deck, slide]);
}
