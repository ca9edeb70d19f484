// The functions of the WebAssembly module, which `native/` describes, and its one instance.

/** A number that is not negative, or else the code of a refusal. Pass it to `checked`. */
export type Answer = number;
type Address = number;

export const Kind = { bytes: 0, ascii: 1, wide: 2 } as const;
export type Kind = (typeof Kind)[keyof typeof Kind];

export const Wanted = { all: 0, first: 1, distinct: 2, replaced: 3 } as const;
export type Wanted = (typeof Wanted)[keyof typeof Wanted];

/** A call that reads the first `len` bytes of the input as a text. */
type Search<More extends unknown[] = []> = (
  exchange: Address,
  searcher: Address,
  len: number,
  kind: Kind,
  ...more: More
) => Answer;

interface Native {
  memory: WebAssembly.Memory;

  exchange_open(): Address;
  exchange_empty(exchange: Address): void;
  input_grow(exchange: Address, len: number): Answer;
  input_may_hold_fffd(exchange: Address, start: number, end: number): 0 | 1;
  input_address(exchange: Address): Address;
  offsets_address(exchange: Address): Address;
  numbers_address(exchange: Address): Address;
  bytes_address(exchange: Address): Address;
  bytes_len(exchange: Address): number;

  set_open(exchange: Address, len: number, flags: number, memoryLimit: number): Answer;
  set_insert(
    exchange: Address,
    set: Address,
    patternEnd: number,
    labelEnd: number,
    maskEnd: number,
    hasMask: boolean,
    flags: number,
    minStart: number,
    maxEnd: number,
  ): Answer;
  set_build(exchange: Address, set: Address): Answer;
  set_save(exchange: Address, set: Address): Answer;
  set_load(exchange: Address, len: number): Answer;
  set_labels(exchange: Address, set: Address): Answer;
  set_pattern(exchange: Address, set: Address, number: number): Answer;
  set_pattern_count(set: Address): number;
  set_reported_count(set: Address): number;
  set_memory_usage(set: Address): number;
  set_free(set: Address): void;

  search: Search<[wanted: Wanted]>;
  search_batch: Search<[count: number]>;
  contains: Search;
  count: Search;
  mask: Search<[codePoint: number]>;

  stream_open(exchange: Address, set: Address): Answer;
  stream_feed: Search<[isLast: boolean]>;
  stream_reset(stream: Address): void;
  stream_settled(stream: Address, isString: boolean): number;
  stream_free(stream: Address): void;

  trie_nodes(exchange: Address, set: Address): Answer;
  trie_steps: Search;
}

export let native: Native;
export let exchange: Address;

/** The entry points call this, each with an instance that it loaded in its platform's way. */
export function start(instance: WebAssembly.Instance): void {
  native = instance.exports as unknown as Native;
  exchange = native.exchange_open();
}
