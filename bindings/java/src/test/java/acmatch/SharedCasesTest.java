package acmatch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** The cases that every language runs. */
class SharedCasesTest {
  @TestFactory
  List<DynamicTest> everyCase() throws IOException {
    List<String> lines = Files.readAllLines(Path.of("tests/data/cases.jsonl"));
    assertTrue(lines.size() >= 67);
    return lines.stream()
        .map(line -> JsonParser.parseString(line).getAsJsonObject())
        .map(json -> dynamicTest(json.get("name").getAsString(), () -> check(json)))
        .toList();
  }

  private static void check(JsonObject json) {
    String text = json.get("text").getAsString();
    byte[] bytes = text.getBytes(UTF_8);
    List<Match> inBytes = new ArrayList<>();
    List<Match> inString = new ArrayList<>();
    for (JsonElement element : json.getAsJsonArray("matches")) {
      int start = element.getAsJsonObject().get("start").getAsInt();
      int end = element.getAsJsonObject().get("end").getAsInt();
      int pattern = element.getAsJsonObject().get("pattern").getAsInt();
      inBytes.add(new Match(start, end, pattern));
      inString.add(new Match(units(bytes, start), units(bytes, end), pattern));
    }
    AutomatonBuilder builder = builder(json);
    try (Automaton plain = builder.build();
        Automaton compact = builder.compact(true).build();
        Automaton loaded = Automaton.fromBytes(plain.toBytes())) {
      for (Automaton automaton : List.of(plain, compact, loaded)) {
        checkBytes(automaton, bytes, inBytes);
        checkString(automaton, text, inString);
        checkRewriting(automaton, text, inString);
      }
    }
  }

  private static int units(byte[] bytes, int offset) {
    return new String(bytes, 0, offset, UTF_8).length();
  }

  private static AutomatonBuilder builder(JsonObject json) {
    AutomatonBuilder builder = Automaton.builder().ignore(json.get("ignore").getAsString());
    json.getAsJsonArray("flags").forEach(flag -> switchOn(builder, flag.getAsString()));
    JsonArray patterns = json.getAsJsonArray("patterns");
    for (int i = 0; i < patterns.size(); i++) {
      Pattern pattern = Pattern.of(patterns.get(i).getAsString());
      if (json.has("pattern_flags")) {
        for (JsonElement flag : json.getAsJsonArray("pattern_flags").get(i).getAsJsonArray()) {
          assertEquals("EXCEPTION", flag.getAsString());
          pattern = pattern.exception(true);
        }
      }
      builder.add(pattern);
    }
    return builder;
  }

  private static void switchOn(AutomatonBuilder builder, String flag) {
    switch (flag) {
      case "LEFTMOST_LONGEST" -> builder.leftmost(Leftmost.LONGEST);
      case "LEFTMOST_FIRST" -> builder.leftmost(Leftmost.FIRST);
      case "FOLD_ASCII" -> builder.fold(Fold.ASCII);
      case "FOLD_UNICODE" -> builder.fold(Fold.UNICODE);
      case "NORMALIZE" -> builder.normalize(true);
      case "IGNORE_ACCENTS" -> builder.ignoreAccents(true);
      case "ANY_SPACE" -> builder.anySpace(true);
      case "WHOLE_WORDS" -> builder.wholeWords(true);
      case "WHOLE_LINES" -> builder.wholeLines(true);
      case "WHOLE_HOSTS" -> builder.wholeHosts(true);
      case "AT_START" -> builder.atStart(true);
      case "AT_END" -> builder.atEnd(true);
      default -> throw new AssertionError("no rule is called " + flag);
    }
  }

  private static void checkBytes(Automaton automaton, byte[] text, List<Match> expected) {
    assertEquals(expected, automaton.findAll(text));
    assertEquals(expected.stream().findFirst(), automaton.find(text));
    assertEquals(!expected.isEmpty(), automaton.contains(text));
    assertEquals(expected.size(), automaton.count(text));
    assertEquals(
        List.of(expected, List.of(), expected),
        automaton.findAllBatchBytes(List.of(text, new byte[0], text)));
    try (Stream stream = automaton.stream()) {
      for (int size = 1; size <= text.length; size++) {
        List<StreamMatch> found = new ArrayList<>();
        for (int at = 0; at < text.length; at += size) {
          found.addAll(stream.feed(text, at, Math.min(size, text.length - at)));
        }
        found.addAll(stream.finish());
        assertEquals(Texts.widen(expected), found);
      }
    }
  }

  private static void checkString(Automaton automaton, String text, List<Match> expected) {
    assertEquals(expected, automaton.findAll(text));
    assertEquals(expected.stream().findFirst(), automaton.find(text));
    assertEquals(!expected.isEmpty(), automaton.contains(text));
    assertEquals(expected.size(), automaton.count(text));
    assertEquals(
        List.of(expected, List.of(), expected), automaton.findAllBatch(List.of(text, "", text)));
    try (Stream stream = automaton.stream()) {
      for (int size = 1; size <= text.length(); size++) {
        assertEquals(Texts.widen(expected), Texts.feedInChunks(stream, text, size));
      }
    }
  }

  private static void checkRewriting(Automaton automaton, String text, List<Match> matches) {
    List<String> tags =
        IntStream.range(0, automaton.patternCount()).mapToObj(n -> "<" + n + ">").toList();
    String replaced = replaced(text, matches, tags);
    assertEquals(replaced, automaton.replace(text, tags));
    assertArrayEquals(
        replaced.getBytes(UTF_8),
        automaton.replace(text.getBytes(UTF_8), tags.stream().map(Texts::utf8).toList()));
    String masked = Texts.masked(text, matches, '█');
    assertEquals(masked, automaton.mask(text, '█'));
    assertArrayEquals(masked.getBytes(UTF_8), automaton.mask(text.getBytes(UTF_8), '█'));
  }

  private static String replaced(String text, List<Match> matches, List<String> tags) {
    Comparator<Match> leftmostLongest =
        Comparator.comparingInt(Match::start).thenComparingInt(match -> -match.end());
    StringBuilder result = new StringBuilder();
    int done = 0;
    for (Match match : matches.stream().sorted(leftmostLongest).toList()) {
      if (match.start() >= done) {
        result.append(text, done, match.start()).append(tags.get(match.pattern()));
        done = match.end();
      }
    }
    return result + text.substring(done);
  }
}
