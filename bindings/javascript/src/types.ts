// The types that users see.

/** A string gets offsets in UTF-16 units, as `slice` takes them. Bytes get offsets in bytes. */
export type Text = string | Uint8Array;

/** One occurrence of a pattern. Matches come in order of `end`, then `start`, then `pattern`. */
export interface Match<Label = unknown> {
  start: number;
  end: number;
  /** 0 for the first pattern, 1 for the next, and so on. */
  pattern: number;
  /** It is there only if the pattern has one. */
  label?: Label;
}

/** What a replacement function is given: a match, and the text that it covers. */
export interface Occurrence<T extends Text, Label = unknown> extends Match<Label> {
  text: T;
}

/** The tests of a match's edges, which an automaton or one pattern may ask for. */
export interface Edges {
  /** Only matches with a word boundary at both edges. */
  wholeWords?: boolean | undefined;
  /** Only matches that are a whole line. */
  wholeLines?: boolean | undefined;
  /** Only matches that are a host name, or the end of one after a dot. */
  wholeHosts?: boolean | undefined;
  /** Only matches that start the text. */
  atStart?: boolean | undefined;
  /** Only matches that end the text. */
  atEnd?: boolean | undefined;
}

/** With no rules, an automaton finds every match, overlapping ones too. */
export interface Rules extends Edges {
  /** No overlaps: the earliest start wins, then the longest or the first pattern. */
  leftmost?: "longest" | "first" | undefined;
  /** Case does not matter, for A-Z or by Unicode case folding. */
  fold?: "ascii" | "unicode" | undefined;
  /** Text that Unicode counts as the same is equal. */
  normalize?: boolean | undefined;
  /** That, and accents do not count. */
  ignoreAccents?: boolean | undefined;
  /** A run of white space equals one space. */
  anySpace?: boolean | undefined;
  /** Characters that are dropped from patterns and skipped in texts. */
  ignore?: string | undefined;
  /** Patterns that are never reported, and drop the matches within theirs. They are numbered last. */
  exceptions?: (Iterable<Text | Pattern> & object) | undefined;
  /** Prefer less memory to speed. */
  compact?: boolean | undefined;
  /** The most bytes that the build may hold at once. */
  memoryLimit?: number | undefined;
}

/** A pattern with rules that are added to those of its automaton. */
export interface Pattern<Label = unknown> extends Edges {
  text: Text;
  /** Any value, which its matches carry. A saved automaton keeps only a nonempty string. */
  label?: Label | undefined;
  /** A-Z equals a-z. */
  fold?: "ascii" | undefined;
  /** It is never reported, and drops every match that lies wholly within one of its own. */
  exception?: boolean | undefined;
  /** A match starts at this byte or later. */
  minStart?: number | undefined;
  /** A match ends at this byte or earlier. */
  maxEnd?: number | undefined;
  /** A byte for each of the pattern's. Only its set bits must agree. */
  mask?: Uint8Array | undefined;
}

/** A list of patterns, or a map or object whose keys are patterns and whose values are labels. */
export type Patterns<Label = unknown> =
  | (Iterable<Text | Pattern<Label>> & object)
  | ReadonlyMap<Text | Pattern<Label>, Label>
  | Readonly<Record<string, Label>>;

/**
 * One text for all matches, a list by pattern number, a map or object by pattern or else by label, or
 * a function. `Found` is the type of the text that is searched, and `New` what may be put into it.
 */
export type Replacement<Found extends Text, New extends Text, Label = unknown> =
  | New
  | readonly New[]
  | ReadonlyMap<string | Label, New>
  | Readonly<Record<string, New>>
  | ((found: Occurrence<Found, Label>) => New);

/** The trie of the patterns. The arrays are indexed by node. The root is 1, and entry 0 is unused. */
export interface Trie {
  /** The child for each byte that has one, in order of bytes. */
  chd: Map<number, number>[];
  /** The node of the longest proper suffix. That of the root is the root. */
  fail: number[];
  /** The patterns that end on reaching the node, longest first. */
  val: number[][];
}

/** What a walk of the trie does with one byte. */
export interface Step {
  /** Where in the text the byte came from. */
  offset: number;
  /** The byte, after folding and normalizing. */
  byte: number;
  /** The nodes that failure links led to before the byte was taken. */
  links: number[];
  /** The node that was reached. */
  node: number;
}
