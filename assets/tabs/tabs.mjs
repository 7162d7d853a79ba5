// The sheet's tabs, and the views in the open one.

import { update, useApp } from "../app/store.mjs";
import { does, Fragment, h, icon, useMemo } from "../widgets/react.mjs";

/** With `unasked`, only a view that may stay open when another case takes this one's place. */
export const hasView = (tabs, key, { unasked = false } = {}) =>
  tabs.some(({ views }) => views.some((view) => view.key === key && (!unasked || (view.listed && !view.slow))));

export function Tabs({ hint }) {
  const [tabs, key, pane, asOpened] = ["tabs", "tab", "pane", "asOpened"].map(useApp);
  const lastViews = useMemo(() => ({}), [asOpened]);
  const open = tabs.find((tab) => hasView([tab], key));
  if (!open) return null;
  lastViews[open.title] = key;
  const viewOf = (tab) => (hasView([tab], lastViews[tab.title]) ? lastViews[tab.title] : tab.views[0].key);
  const views = open.views.filter((view) => view.listed || view.key === key);

  function onKeyDown(event) {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    const next = (tabs.indexOf(open) + step + tabs.length) % tabs.length;
    update({ tab: viewOf(tabs[next]) });
    event.currentTarget.children[next].focus();
  }

  const tab = (each) => h("button", {
    key: each.title, type: "button", role: "tab", "aria-selected": each === open, "aria-controls": "sheet-view",
    tabIndex: each === open ? 0 : -1, ...does("tab", { name: viewOf(each) }),
  }, each.title);
  const view = (each) => h("button", {
    key: each.key, type: "button", "aria-pressed": each.key === key, ...does("tab", { name: each.key }),
  }, each.title);
  return h(Fragment, null,
    h("div", { className: "tab-row" },
      h("div", { role: "tablist", className: "tabs", onKeyDown }, tabs.map(tab)),
      h("button", { type: "button", className: "button icon", "aria-label": hint, title: hint, ...does("sheet_size") },
        icon(pane === "sheet" ? "arrows-angle-contract" : "arrows-angle-expand"))),
    views.length > 1 && h("div", { className: "views", role: "group", "aria-label": "Views" }, views.map(view)),
    // While the open view is being worked out, the last one must not stand in for it.
    h("style", null, `#sheet-view > .panel:not(#panel-${key}) { display: none; }`));
}
