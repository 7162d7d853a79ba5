// Light or dark, remembered in this browser. theme.css holds the colours.

import { attempt } from "./autosave.mjs";

const KEY = "simlab-theme";
const root = document.documentElement;

export function restoreTheme() {
  root.dataset.bsTheme = attempt(() => localStorage.getItem(KEY)) === "dark" ? "dark" : "light";
}

export function switchTheme() {
  root.dataset.bsTheme = root.dataset.bsTheme === "dark" ? "light" : "dark";
  attempt(() => localStorage.setItem(KEY, root.dataset.bsTheme));
}
/** Charts are laid out by Python, so it is told how large the page's type is. */
export const chartType = () => Math.max(1, parseFloat(getComputedStyle(document.documentElement).fontSize) / 15);
