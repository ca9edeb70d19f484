// Between strings and UTF-8.
//
// A string may hold half of a surrogate pair, which UTF-8 cannot. The platform's encoder writes U+FFFD
// for it, which a pattern could match and a masked text would keep. So it becomes the three bytes of
// its own number, such as ED A0 80 for U+D800. They count as one unit, and match nothing.

export const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export function decode(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

export function isHighSurrogate(unit: number): boolean {
  return unit >= 0xd800 && unit < 0xdc00;
}

/** Corrects `bytes`, which the platform's encoder made of `text`. */
export function markLoneSurrogates(text: string, bytes: Uint8Array): void {
  let at = 0;
  for (const character of text) {
    const code = character.codePointAt(0) ?? 0;
    if (code >= 0xd800 && code < 0xe000) {
      bytes[at] = 0xed;
      bytes[at + 1] = 0x80 | ((code >> 6) & 0x3f);
      bytes[at + 2] = 0x80 | (code & 0x3f);
    }
    at += code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
  }
}

export function decodeWithLoneSurrogates(bytes: Uint8Array): string {
  let text = "";
  let decoded = 0;
  for (let at = bytes.indexOf(0xed); at >= 0; at = bytes.indexOf(0xed, at + 3)) {
    if (bytes[at + 1] < 0xa0) continue;
    const surrogate = 0xd000 | ((bytes[at + 1] & 0x3f) << 6) | (bytes[at + 2] & 0x3f);
    text += decode(bytes.subarray(decoded, at)) + String.fromCharCode(surrogate);
    decoded = at + 3;
  }
  return text + decode(bytes.subarray(decoded));
}
