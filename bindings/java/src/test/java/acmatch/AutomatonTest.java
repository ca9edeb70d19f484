package acmatch;

import static acmatch.Texts.assertRefused;
import static acmatch.Texts.utf8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

class AutomatonTest {
  private final Automaton pets = Automaton.of("cat", "猫");

  @Test
  void patternsAndLabels() {
    Automaton labelled = Automaton.builder().addAll(Map.of("猫", "宠物")).add("cow").build();
    assertEquals(2, labelled.patternCount());
    assertEquals("猫", labelled.pattern(0));
    assertArrayEquals(utf8("cow"), labelled.patternBytes(1));
    assertEquals(Optional.of("宠物"), labelled.label(0));
    assertEquals(Optional.empty(), labelled.label(1));
    assertEquals(Optional.of("pet"), Automaton.of(Map.of("cat", "pet")).label(0));
    for (int number : new int[] {-1, 2}) {
      assertRefused("no pattern has this number", () -> labelled.pattern(number));
      assertRefused("no pattern has this number", () -> labelled.label(number));
    }
  }

  private static void assertStarts(Pattern pattern, Integer... starts) {
    try (Automaton automaton = Automaton.builder().add(pattern).build()) {
      List<Match> matches = automaton.findAll("ab\nAB\nab-ab xab\nab");
      assertEquals(List.of(starts), matches.stream().map(Match::start).toList());
    }
  }

  @Test
  void optionsOfOnePattern() {
    Pattern ab = Pattern.of("ab");
    assertStarts(ab.fold(Fold.ASCII), 0, 3, 6, 9, 13, 16);
    assertStarts(ab.wholeWords(true), 0, 6, 9, 16);
    assertStarts(ab.wholeLines(true), 0, 16);
    assertStarts(ab.wholeHosts(true).fold(Fold.ASCII), 0, 3, 16);
    assertStarts(ab.atStart(true), 0);
    assertStarts(ab.atEnd(true), 16);
    assertStarts(ab.minStart(6).maxEnd(11), 6, 9);
    assertStarts(ab.maxEnd(0));
    assertStarts(Pattern.of("a?").mask(new byte[] {-1, 0}).maxEnd(5), 0);
    assertStarts(ab.fold(Fold.ASCII).atEnd(true).fold(Fold.NONE).atEnd(false), 0, 6, 9, 13, 16);
  }

  @Test
  void exceptions() {
    String text = "grapes, rapeseed, canola";
    Automaton built =
        Automaton.builder().exceptions(List.of("grape")).add("rape").add("canola").build();
    for (Automaton each : List.of(built, Automaton.fromBytes(built.toBytes()))) {
      assertEquals(List.of(new Match(8, 12, 0), new Match(18, 24, 1)), each.findAll(text));
      assertEquals("grape", each.pattern(2));
      assertEquals("grapes, Aseed, B", each.replace(text, List.of("A", "B")));
      assertEquals("grapes, Aseed, B", each.replace(text, List.of("A", "B", "C")));
      assertRefused("each of the 2", () -> each.replace(text, List.of("A")));
    }
  }

  @Test
  void theLastChoiceOfEachRuleCounts() {
    AutomatonBuilder builder = Automaton.builder().add("a").add("ab").leftmost(Leftmost.LONGEST);
    assertEquals(
        List.of(new Match(0, 1, 0)), builder.leftmost(Leftmost.FIRST).build().findAll("ab"));
    assertEquals(2, builder.leftmost(Leftmost.NONE).build().count("ab"));
  }

  @Test
  void refusedPatterns() {
    Pattern a = Pattern.of("a");
    assertRefused("pattern 1: empty pattern", () -> Automaton.of("a", ""));
    assertRefused("whole automaton", () -> Automaton.builder().add(a.fold(Fold.UNICODE)).build());
    assertRefused("not as long", () -> Automaton.builder().add(a.mask(new byte[2])).build());
    assertRefused("negative", () -> a.minStart(-1));
    assertRefused("negative", () -> a.maxEnd(-1));
  }

  @Test
  void memoryLimit() {
    List<String> words = IntStream.range(0, 1000).mapToObj(n -> "word" + n).toList();
    AutomatonBuilder builder = Automaton.builder().addAll(words);
    assertRefused("memory limit", () -> builder.memoryLimit(1000).build());
    assertRefused("positive", () -> builder.memoryLimit(0));
    assertEquals(1000, builder.memoryLimit(1 << 30).build().patternCount());
  }

  @Test
  void replacements() {
    assertEquals("a pet, pet", pets.replace("a cat, 猫", "pet"));
    assertEquals("a <2>, <7>", pets.replace("a cat, 猫", match -> "<" + match.start() + ">"));
    assertEquals("a ***, *", pets.mask("a cat, 猫"));
    assertArrayEquals(utf8("a !"), pets.replace(utf8("a cat!"), new byte[0]));
    assertArrayEquals(utf8("a *"), pets.mask(utf8("a 猫")));
    assertRefused("each of the 2", () -> pets.replace("cat", List.of("dog")));
    assertRefused("each of the 2", () -> pets.replace("cat", List.of("a", "b", "c")));
    assertRefused("not a character", () -> pets.mask("cat", -1));
  }

  @Test
  void replacementFunctionsMayUseAndCloseTheAutomaton() {
    String replaced =
        pets.replace(
            "a cat",
            match -> {
              String masked = pets.mask("猫");
              pets.close();
              return masked;
            });
    assertEquals("a *", replaced);
  }

  @Test
  void resultsAreUnmodifiable() {
    List<Match> first = pets.findAllBatch(List.of("cat", "cat")).get(0);
    assertThrows(IndexOutOfBoundsException.class, () -> first.get(1));
    assertThrows(UnsupportedOperationException.class, () -> first.remove(0));
  }

  @Test
  void resultsTooLargeForTheHeapAreAnError() {
    // At 24 bytes for each, the matches need more than the heap that the tests run with.
    byte[] text = new byte[(int) (Runtime.getRuntime().maxMemory() / 20)];
    try (Automaton zero = Automaton.of("\0")) {
      assertThrows(OutOfMemoryError.class, () -> zero.findAll(text));
      assertEquals(1, zero.count(new byte[1]));
    }
  }

  @Test
  void nullsNeverReachTheLibrary() {
    List<Executable> calls =
        List.of(
            () -> Automaton.of("a", null),
            () -> Automaton.builder().add((Pattern) null),
            () -> Automaton.builder().ignore(null),
            () -> Automaton.fromBytes(null),
            () -> Automaton.load(null),
            () -> pets.findAll((String) null),
            () -> pets.findAll((byte[]) null),
            () -> pets.mask((byte[]) null),
            () -> pets.findAllBatch(Arrays.asList("a", null)),
            () -> pets.findAllBatchBytes(Arrays.asList((byte[]) null)),
            () -> pets.replace("cat", match -> null),
            () -> pets.stream().feed((String) null),
            () -> pets.stream().feed((byte[]) null));
    calls.forEach(call -> assertThrows(NullPointerException.class, call));
  }

  @Test
  void mistakesLeaveStreamsAsTheyWere() {
    try (Stream stream = pets.stream()) {
      assertEquals(List.of(), stream.feed("ca"));
      assertRefused(IllegalStateException.class, "all strings", () -> stream.feed(utf8("t")));
      assertEquals(List.of(new StreamMatch(0, 3, 0)), stream.feed("t"));
      assertEquals(List.of(), stream.finish());
      assertThrows(IndexOutOfBoundsException.class, () -> stream.feed(new byte[2], 1, 2));
      assertEquals(List.of(new StreamMatch(0, 3, 1)), stream.feed(utf8("猫")));
      assertRefused(IllegalStateException.class, "all strings", () -> stream.feed("t"));
    }
  }
}
