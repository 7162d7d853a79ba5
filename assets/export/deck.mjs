// The views collected for a slide deck. They are too large for local storage, so IndexedDB keeps them.

import { downloadFile } from "../app/handouts.mjs";
import { notify, state, update } from "../app/store.mjs";
import { view as currentView } from "../app/view.mjs";
import { toPng } from "./png.mjs";
import { tableFor } from "./stand-ins.mjs";

const MOST_ROWS = 120;

function inStore(mode, work) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("simlab", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("kept");
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      const transaction = opening.result.transaction("kept", mode);
      const request = work(transaction.objectStore("kept"));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
      opening.result.close();
    };
  });
}

export async function loadDeck() {
  update({ deck: (await inStore("readonly", (store) => store.get("deck")).catch(() => null)) ?? [] });
}

export function setDeck(deck) {
  update({ deck });
  return inStore("readwrite", (store) => store.put(deck, "deck"))
    .catch(() => notify("The browser cannot keep the deck. Download it before you leave.", { look: "bad" }));
}

/** A view that is only tables of words and numbers stays editable; any other becomes a picture. */
function tablesOf(element) {
  if (!element || element.querySelector(".chart, .sketch, .formula, .share-bar, svg")) return [];
  const grids = [...element.querySelectorAll(".data-grid")].map((grid) => tableFor(grid, MOST_ROWS));
  return [...grids, ...element.querySelectorAll("table")].filter((table) => table.rows.length).map((table) =>
    [...table.rows].map((row) => [...row.cells].flatMap((cell) =>
      [cell.querySelector(".button") ? "" : cell.textContent, ...Array(cell.colSpan - 1).fill("")])));
}

export async function addToDeck({ title, element, draw }) {
  const bytes = await toPng(await draw({ aspect: null, background: "#fff", titled: false }));
  const reader = new FileReader();
  await new Promise((resolve) => Object.assign(reader, { onload: resolve }).readAsDataURL(bytes));
  const words = [...element?.querySelectorAll(".view-caption, p") ?? []].map((each) => each.textContent);
  const slide = {
    id: `${Date.now()}`, title, png: reader.result.split(",")[1], tables: tablesOf(element), notes: words.join("\n"),
    view: currentView(),
  };
  await setDeck([...state.deck, slide]);
}

export const downloadDeck = () => downloadFile({ name: "deck", slides: state.deck, aspect: state.picture.aspect });
