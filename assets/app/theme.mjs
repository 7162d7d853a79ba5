// Light or dark, remembered in this browser. assets/app/theme.css holds the colours.

const KEY = "simlab-theme";
const root = document.documentElement;

export function restoreTheme() {
  try {
    root.dataset.bsTheme = localStorage.getItem(KEY) === "dark" ? "dark" : "light";
  } catch {
    // Storage is switched off, so the page starts light.
  }
}

export function switchTheme() {
  root.dataset.bsTheme = root.dataset.bsTheme === "dark" ? "light" : "dark";
  try {
    localStorage.setItem(KEY, root.dataset.bsTheme);
  } catch {
    // The choice lasts until the page is closed.
  }
}
