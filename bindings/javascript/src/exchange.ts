// Writing to and reading from the module's memory.
//
// There is one input and one output for all calls. So none of a user's code, such as a getter or an
// iterator, may run between writing the input and reading the output: it could make another call.

import { AcmatchError, tagOf, wrongType } from "./errors.js";
import { type Answer, exchange, Kind, native } from "./native.js";
import type { Match, Text } from "./types.js";
import { decode, encoder, markLoneSurrogates } from "./utf8.js";

const RANGE_ERROR = -2;
const SMALLEST_INPUT = 4096;

// When the module's memory grows, views of it become empty, and must be made again.
let input = new Uint8Array(0);
let words = new Uint32Array(0);
let inputLength = 0;

export function checked(answer: Answer): number {
  if (answer >= 0) return answer;
  const message = decode(outputBytes()) || "out of memory";
  throw answer === RANGE_ERROR ? new RangeError(message) : new AcmatchError(message);
}

export function isBytes(value: unknown): value is Uint8Array {
  return (
    value instanceof Uint8Array || (ArrayBuffer.isView(value) && tagOf(value) === "Uint8Array")
  );
}

export function isText(value: unknown): value is Text {
  return typeof value === "string" || isBytes(value);
}

export function notText(name: string, value: unknown): TypeError {
  return wrongType(name, "a string or a Uint8Array", value);
}

/** Puts `text` into the input from `at` on, and returns where it ends. */
export function write(text: Text, at = 0): number {
  if (input.length === 0) viewInput();
  if (typeof text === "string") return writeString(text, at);
  if (!isBytes(text)) throw notText("a text", text);
  makeRoom(at + text.length);
  input.set(text, at);
  return at + text.length;
}

/** The kind of a text that took `len` bytes. */
export function kindOf(text: Text, len: number): Kind {
  if (typeof text !== "string") return Kind.bytes;
  return len === text.length ? Kind.ascii : Kind.wide;
}

function writeString(text: string, at: number): number {
  const { read, written } = encoder.encodeInto(text, at === 0 ? input : input.subarray(at));
  const end = read < text.length ? writeRest(text.slice(read), at + written) : at + written;
  const mayBeAltered = end - at > text.length && native.input_may_hold_fffd(exchange, at, end);
  if (mayBeAltered && !text.isWellFormed()) markLoneSurrogates(text, input.subarray(at));
  return end;
}

/** A unit takes 1 to 3 bytes. Most texts are nearly all ASCII, so the least is tried first. */
function writeRest(rest: string, at: number): number {
  for (const bytesForUnit of [1, 3]) {
    makeRoom(at + bytesForUnit * rest.length);
    const { read, written } = encoder.encodeInto(rest, input.subarray(at));
    rest = rest.slice(read);
    at += written;
  }
  return at;
}

function makeRoom(len: number): void {
  if (len <= inputLength) return;
  // The spare eighth keeps a run of ever longer inputs from copying each time.
  const generous = Math.max(SMALLEST_INPUT, len + Math.floor(len / 8));
  checked(native.input_grow(exchange, generous));
  inputLength = generous;
  viewInput();
}

function viewInput(): void {
  input = new Uint8Array(native.memory.buffer, native.input_address(exchange) >>> 0, inputLength);
}

/** Gives the memory of the longest text and result so far to the automata. */
export function emptyExchange(): void {
  native.exchange_empty(exchange);
  inputLength = 0;
  viewInput();
}

/** A view, which the next call overwrites. */
export function outputBytes(): Uint8Array<ArrayBuffer> {
  const address = native.bytes_address(exchange) >>> 0;
  return new Uint8Array(native.memory.buffer, address, native.bytes_len(exchange));
}

/** A view too. */
export function outputNumbers(count: number): Uint32Array {
  return new Uint32Array(native.memory.buffer, native.numbers_address(exchange) >>> 0, count);
}

export function outputOffsets(count: number): number[] {
  const first = viewOffsets();
  return Array.from({ length: count }, (_, index) => offsetAt(first + 2 * index));
}

export function outputMatches<Label>(count: number, labels: Map<number, Label>): Match<Label>[] {
  if (count === 0) return [];
  const offsets = viewOffsets();
  const patterns = native.numbers_address(exchange) >>> 2;
  const matches: Match<Label>[] = new Array(count);
  for (let index = 0; index < count; index++) {
    const start = offsetAt(offsets + 4 * index);
    const end = offsetAt(offsets + 4 * index + 2);
    const pattern = words[patterns + index];
    const label = labels.size === 0 ? undefined : labels.get(pattern);
    matches[index] = label === undefined ? { start, end, pattern } : { start, end, pattern, label };
  }
  return matches;
}

/** Where in `words` the offsets begin. Each takes two. */
function viewOffsets(): number {
  if (words.length === 0) words = new Uint32Array(native.memory.buffer);
  return native.offsets_address(exchange) >>> 2;
}

function offsetAt(word: number): number {
  // Only a stream passes 32 bits. The test keeps all other offsets small integers, which are quicker.
  return words[word + 1] === 0 ? words[word] : words[word] + words[word + 1] * 2 ** 32;
}
