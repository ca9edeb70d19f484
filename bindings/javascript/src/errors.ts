/** The library refuses: an empty pattern, a damaged file, a limit. The message says what to change. */
export class AcmatchError extends Error {
  override name = "AcmatchError";
}

/** `Map` for a map, `Object` for a plain object, and so on. It holds for those of other realms too. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

export function wrongType(name: string, wanted: string, value: unknown): TypeError {
  const type = typeof value === "object" && value !== null ? tagOf(value) : typeof value;
  return new TypeError(`${name} must be ${wanted}, not ${value === null ? "null" : type}`);
}
