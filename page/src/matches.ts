// The marked text and the list of matches. Every match is counted, but a browser lays out only so much.

import type { Automaton, Match } from "./acmatch/browser.js";
import { byId, html } from "./dom.js";
import { beginning, counted, quotedPattern } from "./wording.js";

const MOST_MARKED = 2000;
const MOST_LISTED = 200;
const LONGEST_SHOWN = 50_000;
/** The text is fed in pieces of this size, to stop soon after there are enough matches. */
const PIECE = 64;

const summary = byId("summary", HTMLElement);
const results = byId("results", HTMLElement);
const marked = byId("marked", HTMLElement);
const table = byId("matches", HTMLTableElement);
const cut = byId("cut", HTMLElement);

export function showRefusal(message: string): void {
  summary.textContent = message;
  summary.className = "refused";
  results.hidden = true;
}

export function showMatches(automaton: Automaton, text: string): void {
  const total = automaton.count(text);
  const patterns = counted(automaton.patternCount, "pattern");
  summary.textContent = `${counted(total, "match", "matches")} of ${patterns}`;
  summary.className = "";
  results.hidden = false;

  const matches = total <= MOST_MARKED ? automaton.findAll(text) : firstMatches(automaton, text);
  const lastMarked = matches.length < total ? matches[matches.length - 1].end : Infinity;
  const shown = beginning(text, Math.min(lastMarked, LONGEST_SHOWN));
  marked.replaceChildren(...withMarks(shown, matches));
  list(automaton, matches.slice(0, MOST_LISTED));

  const notes = [];
  if (shown.length < text.length) notes.push("Only the start of the text is shown.");
  if (total > MOST_LISTED) notes.push(`Only the first ${MOST_LISTED} matches are listed.`);
  cut.textContent = notes.join(" ");
}

function firstMatches(automaton: Automaton, text: string): Match[] {
  const stream = automaton.stream();
  try {
    const matches: Match[] = [];
    for (let at = 0; matches.length < MOST_MARKED && at < text.length + PIECE; at += PIECE) {
      const found = at < text.length ? stream.feed(text.slice(at, at + PIECE)) : stream.finish();
      matches.push(...found.slice(0, MOST_MARKED - matches.length));
    }
    return matches;
  } finally {
    stream.close();
  }
}

/** The text, cut at each edge of a match. A piece that several matches cover is darker. */
function withMarks(text: string, matches: Match[]): (Node | string)[] {
  const changes = new Map([[text.length, 0]]);
  for (const { start, end } of matches) {
    changes.set(start, (changes.get(start) ?? 0) + 1);
    changes.set(end, (changes.get(end) ?? 0) - 1);
  }
  const pieces = [];
  let at = 0;
  let covering = 0;
  for (const [edge, change] of [...changes].sort(([a], [b]) => a - b)) {
    if (edge > text.length) break;
    const piece = text.slice(at, edge);
    pieces.push(covering ? html("mark", covering > 1 ? { class: "overlap" } : {}, piece) : piece);
    at = edge;
    covering += change;
  }
  return pieces;
}

function list(automaton: Automaton, matches: Match[]): void {
  const row = (tag: string, cells: (string | number)[]) =>
    html("tr", {}, ...cells.map((cell) => html(tag, {}, `${cell}`)));
  const rows = matches.map(({ start, end, pattern }) =>
    row("td", [start, end, quotedPattern(automaton, pattern)]),
  );
  table.replaceChildren(
    html("thead", {}, row("th", ["start", "end", "pattern"])),
    html("tbody", {}, ...rows),
  );
}
