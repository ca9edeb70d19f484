// From the fields of the form to an automaton.

import { Automaton, type Rules } from "./acmatch/browser.js";
import { byId } from "./dom.js";

const patterns = byId("patterns", HTMLTextAreaElement);
const exceptions = byId("exceptions", HTMLTextAreaElement);
const rules = byId("rules", HTMLFieldSetElement);

/** If the library refuses a pattern, the error names its line. */
export function buildFromForm(): Automaton {
  let place = "";
  function* lines(field: HTMLTextAreaElement): Generator<string> {
    for (const [index, text] of field.value.split("\n").entries()) {
      place = `Line ${index + 1} of the ${field.id}: `;
      if (text !== "") yield text;
    }
    place = "";
  }
  try {
    return new Automaton(lines(patterns), { ...chosenRules(), exceptions: lines(exceptions) });
  } catch (cause) {
    const reason = (cause as Error).message.replace(/ \(in pattern number \d+\)$/, "");
    throw new Error(place + reason, { cause });
  }
}

/** Each control has the name of its rule. */
function chosenRules(): Rules {
  const controls = [...rules.querySelectorAll<HTMLInputElement>("[name]")];
  return Object.fromEntries(
    controls.map(({ name, type, checked, value }) => [
      name,
      type === "checkbox" ? checked : value || undefined,
    ]),
  );
}
