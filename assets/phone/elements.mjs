// A phone's page is plain elements, so that a whole class can load it at once. Strings always become text.

export function el(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat(2).filter((child) => child || child === 0));
  return made;
}

export const button = (label, onclick, look = "quiet") => el("button", { type: "button", className: `button ${look}`, onclick }, label);
/** A word joiner keeps a minus sign on the same line as its currency. */
export const note = (text, look = "") => text && el("p", { className: `note ${look}` }, text.replace(/\u2212(?=[^\d\s])/g, "\u2212\u2060"));

export const amount = (value) => (Math.round(value * 100) / 100 + 0).toLocaleString("en").replace("-", "\u2212");

export function money(value, currency) {
  const cents = Math.round(Math.abs(value) * 100);
  const digits = (cents / 100).toLocaleString("en", { minimumFractionDigits: cents % 100 ? 2 : 0 });
  return `${value < 0 && cents ? "\u2212" : ""}${currency}${/\p{L}$/u.test(currency) ? "\u00a0" : ""}${digits}`;
}
