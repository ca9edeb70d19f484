package acmatch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.junit.jupiter.api.function.Executable;

/** What several tests need. */
final class Texts {
  private Texts() {}

  static byte[] utf8(String text) {
    return text.getBytes(UTF_8);
  }

  static List<StreamMatch> widen(List<Match> matches) {
    return matches.stream().map(m -> new StreamMatch(m.start(), m.end(), m.pattern())).toList();
  }

  static List<StreamMatch> feedInChunks(Stream stream, String text, int size) {
    List<StreamMatch> found = new ArrayList<>();
    for (int at = 0; at < text.length(); at += size) {
      found.addAll(stream.feed(text.substring(at, Math.min(at + size, text.length()))));
    }
    found.addAll(stream.finish());
    return found;
  }

  static String masked(String text, List<Match> matches, int mask) {
    BitSet covered = new BitSet();
    matches.forEach(match -> covered.set(match.start(), match.end()));
    StringBuilder result = new StringBuilder();
    for (int at = 0; at < text.length(); at += Character.charCount(text.codePointAt(at))) {
      result.appendCodePoint(covered.get(at) ? mask : text.codePointAt(at));
    }
    return result.toString();
  }

  static void assertRefused(String words, Executable call) {
    assertRefused(IllegalArgumentException.class, words, call);
  }

  static void assertRefused(Class<? extends Throwable> kind, String words, Executable call) {
    String message = assertThrows(kind, call).getMessage();
    assertTrue(message.contains(words), message);
  }
}
