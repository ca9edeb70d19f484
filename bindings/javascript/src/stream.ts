/// <reference lib="esnext.disposable" preserve="true" />

import type { Built } from "./build.js";
import { checked, isText, kindOf, notText, outputMatches, write } from "./exchange.js";
import { Handle } from "./handle.js";
import { exchange, native } from "./native.js";
import type { Match, Text } from "./types.js";
import { isHighSurrogate } from "./utf8.js";

/** A search of a text that may be cut anywhere. `Automaton.stream` makes one. */
export class Stream<Label = unknown> {
  readonly #handle: Handle;
  readonly #labels: Map<number, Label>;
  /** Undefined before the first chunk of a text. */
  #isString: boolean | undefined;
  /** The first half of a surrogate pair, if the last chunk ended in one. */
  #held = "";

  /** @internal */
  constructor({ handle, labels }: Built<Label>) {
    const address = checked(native.stream_open(exchange, handle.address));
    this.#handle = new Handle("stream", address, native.stream_free);
    this.#labels = labels;
  }

  /** The matches that this chunk decides, with offsets from the start of the text. */
  feed(chunk: Text): Match<Label>[] {
    if (!isText(chunk)) throw notText("a chunk", chunk);
    const isString = typeof chunk === "string";
    if (isString !== (this.#isString ?? isString)) {
      throw new TypeError("the chunks of a text must be all strings or all bytes");
    }
    const [ready, held] = isString ? splitOffHalfPair(this.#held + chunk) : [chunk, ""];
    const matches = this.#search(ready, false);
    this.#isString = isString;
    this.#held = held;
    return matches;
  }

  /** Ends the text, gives the matches that were held back, and gets ready for a new text. */
  finish(): Match<Label>[] {
    try {
      return this.#search(this.#isString ? this.#held : new Uint8Array(), true);
    } finally {
      this.reset();
    }
  }

  /** Drops what was held back, and gets ready for a new text. */
  reset(): void {
    native.stream_reset(this.#handle.address);
    this.#isString = undefined;
    this.#held = "";
  }

  /** No later match starts before this offset. */
  get settled(): number {
    return native.stream_settled(this.#handle.address, this.#isString === true);
  }

  /** Frees it now. Closing twice is harmless, and any other use after it is an error. */
  close(): void {
    this.#handle.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #search(chunk: Text, isLast: boolean): Match<Label>[] {
    const len = write(chunk);
    const count = native.stream_feed(
      exchange,
      this.#handle.address,
      len,
      kindOf(chunk, len),
      isLast,
    );
    return outputMatches(checked(count), this.#labels);
  }
}

function splitOffHalfPair(text: string): [ready: string, held: string] {
  const isCut = isHighSurrogate(text.charCodeAt(text.length - 1));
  return isCut ? [text.slice(0, -1), text.slice(-1)] : [text, ""];
}
