// Shows the trie of a small set, and walks it along the text a byte at a time.

import type { Automaton, Step, Trie } from "./acmatch/browser.js";
import { byId, html } from "./dom.js";
import { draw, ROOT } from "./picture.js";
import { tabulate } from "./tables.js";
import { beginning, byteName, quotedPattern } from "./wording.js";

const MOST_NODES = 80;
const LONGEST_WALK = 120;

const lesson = byId("lesson", HTMLElement);
const noPicture = byId("no-picture", HTMLElement);
const picture = byId("trie", SVGSVGElement);
const table = byId("tables", HTMLTableElement);
const tape = byId("tape", HTMLElement);
const story = byId("story", HTMLElement);
const slider = byId("position", HTMLInputElement);
const back = byId("back", HTMLButtonElement);
const next = byId("next", HTMLButtonElement);

interface Walk {
  trie: Trie;
  /** For each node, the patterns that end there, in quotes. */
  outputs: string[];
  steps: Step[];
  /** Whether the text goes on past the steps. */
  isCut: boolean;
}

let walk: Walk | undefined;

slider.addEventListener("input", showPosition);
back.addEventListener("click", () => move(-1));
next.addEventListener("click", () => move(1));
addEventListener("resize", showWalk);

export function hideLesson(reason: string): void {
  walk = undefined;
  lesson.hidden = true;
  noPicture.textContent = reason;
}

export function showLesson(automaton: Automaton, text: string): void {
  const trie = smallTrie(automaton);
  if (!trie) {
    hideLesson(`This set is too large to draw. The trie is shown for up to ${MOST_NODES} nodes.`);
  } else if (automaton.patternCount === 0) {
    hideLesson("Type a pattern to see its trie.");
  } else {
    const quoted = (pattern: number) => quotedPattern(automaton, pattern);
    const outputs = trie.val.map((patterns) => patterns.map(quoted).join(" "));
    const walked = beginning(text, LONGEST_WALK);
    walk = { trie, outputs, steps: automaton.trace(walked), isCut: walked !== text };
    lesson.hidden = false;
    noPicture.textContent = "";
    showWalk();
  }
}

/** Reading the trie of a large set would take seconds, so the patterns are measured first. */
function smallTrie(automaton: Automaton): Trie | undefined {
  let length = 0;
  for (let number = 0; number < automaton.patternCount; number++) {
    length += automaton.pattern(number).length;
    if (length > MOST_NODES * MOST_NODES) return undefined;
  }
  const trie = automaton.trie();
  return trie.chd.length - 1 <= MOST_NODES ? trie : undefined;
}

function showWalk(): void {
  if (!walk) return;
  draw(picture, walk.trie, picture.parentElement?.clientWidth ?? 0);
  tabulate(table, walk.trie, walk.outputs);
  tape.replaceChildren(...walk.steps.map(({ byte }) => html("span", {}, byteName(byte))));
  slider.max = `${walk.steps.length}`;
  showPosition();
}

function move(by: number): void {
  slider.valueAsNumber += by;
  showPosition();
}

function showPosition(): void {
  if (!walk) return;
  const read = slider.valueAsNumber;
  const { node = ROOT, links = [] } = walk.steps[read - 1] ?? {};
  const from = walk.steps[read - 2]?.node ?? ROOT;

  highlight(".node", "current", [node]);
  highlight(".edge", "taken", [node]);
  highlight(".link", "taken", [from, ...links].slice(0, -1));
  const firstSpelled = read - depth(walk.trie, node);
  for (const [index, cell] of [...tape.children].entries()) {
    cell.classList.toggle("spelled", index >= firstSpelled && index < read);
    cell.classList.toggle("current", index === read - 1);
  }
  // A disabled button would drop the keyboard's focus.
  back.ariaDisabled = `${read === 0}`;
  next.ariaDisabled = `${read === walk.steps.length}`;
  story.textContent = tell(walk, read, from);
  for (const current of lesson.querySelectorAll(".current")) reveal(current);
}

function highlight(parts: string, state: string, nodes: number[]): void {
  for (const part of lesson.querySelectorAll(parts)) {
    part.classList.toggle(state, nodes.includes(Number(part.getAttribute("data-node"))));
  }
}

/** Scrolls the box around `part` to it. `scrollIntoView` would move the whole page too. */
function reveal(part: Element): void {
  const box = part.closest(".scrolls");
  if (!box) return;
  const [inner, outer] = [part.getBoundingClientRect(), box.getBoundingClientRect()];
  if (inner.left < outer.left || inner.left > outer.right - inner.height) {
    box.scrollLeft += inner.left - outer.left - outer.width / 2;
  }
  if (inner.top < outer.top || inner.bottom > outer.bottom) {
    box.scrollTop += inner.top - outer.top - outer.height / 2;
  }
}

function depth(trie: Trie, node: number): number {
  if (node === ROOT) return 0;
  const parent = trie.chd.findIndex((edges) => [...edges.values()].includes(node));
  return 1 + depth(trie, parent);
}

function tell({ steps, outputs, isCut }: Walk, read: number, from: number): string {
  if (read === 0)
    return "The walk starts at the root, node 1. Each step reads one byte of the text.";
  const { byte, links, node } = steps[read - 1];
  const name = `“${byteName(byte)}”`;
  const sentences = [`Read ${name}.`];
  for (const link of links) {
    sentences.push(`Node ${from} has no child for it, so follow fail to ${link}.`);
    from = link;
  }
  sentences.push(
    node === ROOT
      ? "No pattern starts with it, so stay at the root."
      : `Go from ${from} to ${node}.`,
  );
  if (outputs[node]) sentences.push(`Ending here: ${outputs[node]}.`);
  if (read === steps.length)
    sentences.push(isCut ? "The walk is shown no further." : "The text ends.");
  return sentences.join(" ");
}
