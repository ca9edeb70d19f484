// Searches again whenever the form changes. The automaton is built again only if it has to be.

import type { Automaton } from "./acmatch/browser.js";
import { byId } from "./dom.js";
import { buildFromForm } from "./form.js";
import { hideLesson, showLesson } from "./lesson.js";
import { showMatches, showRefusal } from "./matches.js";

const form = byId("search", HTMLFormElement);
const text = byId("text", HTMLTextAreaElement);

let automaton: Automaton | undefined;
let pendingFrame = 0;

function update(): void {
  try {
    automaton ??= buildFromForm();
    showMatches(automaton, text.value);
    showLesson(automaton, text.value);
  } catch (error) {
    showRefusal((error as Error).message);
    hideLesson("There is no trie to draw.");
  }
}

form.addEventListener("input", ({ target }) => {
  if (target !== text) {
    automaton?.close();
    automaton = undefined;
  }
  // Keys that were pressed during a long build cause one more build, not one each.
  cancelAnimationFrame(pendingFrame);
  pendingFrame = requestAnimationFrame(update);
});
// Enter in a field of one line would load the page again, and lose what was typed.
form.addEventListener("submit", (event) => event.preventDefault());

update();
