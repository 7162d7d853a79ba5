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
