// `chd`, `fail` and `val` as one table, with a row for each node.

import type { Trie } from "./acmatch/browser.js";
import { html } from "./dom.js";
import { ROOT } from "./picture.js";
import { byteName } from "./wording.js";

/** Rows and cells have the classes and `data-node` of the same parts of the picture. */
export function tabulate(table: HTMLTableElement, { chd, fail }: Trie, outputs: string[]): void {
  const bytes = [...new Set(chd.flatMap((edges) => [...edges.keys()]))].sort((a, b) => a - b);
  const tall = (name: string) => html("th", { scope: "col", rowspan: 2 }, name);
  const wide = html("th", { scope: "colgroup", colspan: bytes.length }, "chd");
  const head = [
    html("tr", {}, tall("node"), wide, tall("fail"), tall("val")),
    html("tr", {}, ...bytes.map((byte) => html("th", { scope: "col" }, byteName(byte)))),
  ];

  const edge = (child: number | undefined) =>
    child ? html("td", { class: "edge", "data-node": child }, `${child}`) : html("td", {}, "·");
  const rows = chd.map((edges, node) =>
    html(
      "tr",
      { class: "node", "data-node": node },
      html("th", { scope: "row" }, `${node}`),
      ...bytes.map((byte) => edge(edges.get(byte))),
      html("td", { class: "link", "data-node": node }, `${fail[node]}`),
      html("td", {}, outputs[node] || "·"),
    ),
  );
  table.replaceChildren(html("thead", {}, ...head), html("tbody", {}, ...rows.slice(ROOT)));
}
