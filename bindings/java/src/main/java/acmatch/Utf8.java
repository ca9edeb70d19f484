package acmatch;

import java.nio.charset.StandardCharsets;

/** Encodes the strings that an automaton keeps. */
final class Utf8 {
  private Utf8() {}

  /** Refuses a lone surrogate, which {@code getBytes} would turn into a question mark. */
  static byte[] encode(String name, String text) {
    if (text.codePoints().anyMatch(code -> Character.getType(code) == Character.SURROGATE)) {
      throw new IllegalArgumentException(
          name + " has half of a surrogate pair: give whole characters");
    }
    return text.getBytes(StandardCharsets.UTF_8);
  }
}
