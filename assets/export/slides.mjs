// The dialogs for one picture and for the deck.

import { app } from "../app/app.mjs";
import { notify, state, update, useApp } from "../app/store.mjs";
import { downloadDeck } from "./deck-file.mjs";
import { FULL, MOST_VIEWS, collect, moveSlide, removeSlide, retitleSlide } from "./deck.mjs";
import { copyPicture, pictureOptions, savePicture } from "./index.mjs";
import { h, icon, useEffect, useState } from "../widgets/react.mjs";

const button = (label, onClick, look = "quiet", more = {}) =>
  h("button", { type: "button", className: `button ${look}`, onClick, ...more }, label);

function Choice({ name, label, choices }) {
  const picture = useApp("picture");
  return h("span", { className: "segments", role: "group", "aria-label": label }, choices.map((choice) => h("button", {
    key: choice, type: "button", "aria-pressed": picture[name] === choice,
    onClick: () => update({ picture: { ...picture, [name]: choice } }),
  }, choice)));
}

export function Picture() {
  const [subject, picture] = [useApp("subject"), useApp("picture")];
  const [preview, setPreview] = useState(null);
  const full = useApp("deck").length >= MOST_VIEWS;
  useEffect(() => {
    let wanted = true;
    subject.draw(pictureOptions(state)).then(
      ({ svg }) => wanted && setPreview(`data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`),
      (error) => notify(error.message, { look: "bad" }),
    );
    return () => { wanted = false; };
  }, [subject, picture]);

  return h("div", { className: "slide-dialog" },
    h("div", { className: "slide-row" },
      h(Choice, { name: "aspect", label: "Shape", choices: ["Fitted", "16:9", "4:3"] }),
      h(Choice, { name: "background", label: "Background", choices: ["White", "Transparent"] })),
    h("div", { className: "slide-preview" }, preview && h("img", { src: preview, alt: `Preview: ${subject.title}` })),
    full && h("p", { className: "note warning" }, FULL),
    h("div", { className: "slide-row" },
      button("Save PNG", () => savePicture(app, subject, "png")),
      button("Save SVG", () => savePicture(app, subject, "svg")),
      button("Copy", () => copyPicture(app, subject)),
      button("Add to deck", () => collect(subject), "primary", { disabled: full })));
}

export function Deck() {
  const deck = useApp("deck");
  const [making, setMaking] = useState(false);
  if (!deck.length) {
    return h("p", { className: "note" }, "Nothing yet. Click Add to deck on any view, or use the Export menu.");
  }
  function make() {
    setMaking(true);
    downloadDeck().finally(() => setMaking(false));
  }
  const tool = (symbol, label, onClick, disabled) => button(icon(symbol), onClick, "icon", { "aria-label": label, disabled });
  return h("div", { className: "slide-dialog" },
    h("ol", { className: "deck" }, deck.map((slide, n) => h("li", { key: slide.id, className: "field" },
      h("img", { src: `data:image/png;base64,${slide.png}`, alt: "", loading: "lazy" }),
      h("input", {
        key: slide.title, defaultValue: slide.title, "aria-label": `Title of view ${n + 1}`,
        onBlur: ({ target }) => target.value !== slide.title && retitleSlide(slide.id, target.value),
      }),
      tool("arrow-up", `Move view ${n + 1} up`, () => moveSlide(slide.id, -1), n === 0),
      tool("arrow-down", `Move view ${n + 1} down`, () => moveSlide(slide.id, 1), n === deck.length - 1),
      tool("trash3", `Remove view ${n + 1}`, () => removeSlide(slide.id))))),
    h("div", { className: "slide-row" },
      h(Choice, { name: "aspect", label: "Shape", choices: ["16:9", "4:3"] }),
      button(making ? "Making the file…" : "Download PowerPoint", make, "primary", { disabled: making })));
}
