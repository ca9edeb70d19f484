package acmatch;

import static acmatch.Texts.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Strings of every sort of character, against {@code String.startsWith}. */
class OffsetsTest {
  private static final String HIGH = "😀".substring(0, 1);
  private static final String LOW = "😀".substring(1);
  private static final String REPLACEMENT = Character.toString(0xfffd);
  private static final List<String> PATTERNS =
      List.of("a", "?", REPLACEMENT, "\0", "éa", "猫😀", "😀", "aaa猫");

  private final Automaton automaton = Automaton.of(PATTERNS);
  private final Random random = new Random(1);

  private static List<Match> naive(String text) {
    List<Match> matches = new ArrayList<>();
    for (int start = 0; start < text.length(); start++) {
      for (int number = 0; number < PATTERNS.size(); number++) {
        if (text.startsWith(PATTERNS.get(number), start)) {
          matches.add(new Match(start, start + PATTERNS.get(number).length(), number));
        }
      }
    }
    matches.sort(Comparator.comparingInt(Match::end));
    return matches;
  }

  private String randomText(int pieces) {
    String[] all = {"a", "?", REPLACEMENT, "\0", "é", "猫", "😀", HIGH, LOW, "-".repeat(17)};
    StringBuilder text = new StringBuilder();
    random.ints(pieces, 0, all.length).forEach(index -> text.append(all[index]));
    return text.toString();
  }

  @Test
  void randomTexts() {
    try (Stream stream = automaton.stream()) {
      for (int round = 0; round < 300; round++) {
        String text = randomText(round % 100 == 0 ? 5000 : random.nextInt(30));
        List<Match> expected = naive(text);
        assertEquals(expected, automaton.findAll(new StringBuilder(text)));
        assertEquals(Texts.widen(expected), Texts.feedInChunks(stream, text, 1 + round % 7));
        assertEquals(Texts.masked(text, expected, 0x1f648), automaton.mask(text, 0x1f648));
        assertEquals(text, automaton.replace(text, PATTERNS));
      }
    }
  }

  @Test
  void everyCharacterIsEncodedAsJavaEncodesIt() {
    StringBuilder all = new StringBuilder();
    for (int code = 0; code <= Character.MAX_CODE_POINT; code += code < 0x10100 ? 1 : 0xff) {
      if (Character.getType(code) != Character.SURROGATE) {
        all.appendCodePoint(code);
      }
    }
    String text = all.toString();
    try (Automaton whole = Automaton.of(text);
        Automaton none = Automaton.of()) {
      assertEquals(List.of(new Match(0, text.length(), 0)), whole.findAll(text));
      assertEquals(text, none.mask(text));
    }
  }

  @Test
  void pairsAcrossThePiecesThatAreRead() {
    for (int before = 4090; before < 4100; before++) {
      String text = "-".repeat(before) + "😀" + HIGH + "😀";
      assertEquals(naive(text), automaton.findAll(text));
    }
  }

  @Test
  void batchesOfEveryShape() {
    // These fill a pack with texts, fill it by length, and pass its length.
    for (int[] shape : new int[][] {{0, 0}, {9000, 2}, {200, 300}, {3, 30_000}}) {
      List<String> texts = new ArrayList<>();
      for (int i = 0; i < shape[0]; i++) {
        texts.add(randomText(shape[1] - i % 3));
      }
      assertEquals(texts.stream().map(OffsetsTest::naive).toList(), automaton.findAllBatch(texts));
      List<byte[]> arrays = texts.stream().map(Texts::utf8).toList();
      assertEquals(
          arrays.stream().map(automaton::findAll).toList(), automaton.findAllBatchBytes(arrays));
    }
  }

  @Test
  void halvesOfPairsDoNotJoinAcrossTexts() {
    assertEquals(
        List.of(List.of(), List.of(new Match(1, 2, 0))),
        automaton.findAllBatch(List.of(HIGH, LOW + "a")));
    try (Stream stream = automaton.stream()) {
      assertEquals(List.of(), Texts.feedInChunks(stream, HIGH, 1));
      assertEquals(List.of(), Texts.feedInChunks(stream, LOW, 1));
    }
  }

  @Test
  void loneSurrogatesAreKeptByNoAutomaton() {
    assertRefused("a pattern has half", () -> Automaton.of("a" + HIGH));
    assertRefused("a label has half", () -> Pattern.of("a").label(LOW));
    assertRefused("ignore has half", () -> Automaton.builder().ignore(LOW + HIGH));
    assertRefused("not a character", () -> automaton.mask("a", HIGH.charAt(0)));
  }

  @Test
  void patternsThatCountBytesRefuseOtherUnits() {
    Automaton binary = Automaton.builder().add(Pattern.of(new byte[] {(byte) 0xc3})).build();
    for (Automaton each : List.of(binary, Automaton.fromBytes(binary.toBytes()))) {
      assertEquals(List.of(new Match(0, 1, 0)), each.findAll(Texts.utf8("é")));
      assertStringRefused(each, "a", "not UTF-8");
    }
    Pattern plain = Pattern.of("a");
    for (Pattern pattern :
        List.of(plain.minStart(1), plain.maxEnd(2), plain.mask(new byte[] {-1}))) {
      Automaton bytewise = Automaton.builder().add(pattern).build();
      assertEquals(List.of(new Match(1, 2, 0)), bytewise.findAll("-a"));
      assertStringRefused(bytewise, "éa", "not ASCII");
    }
  }

  private static void assertStringRefused(Automaton automaton, String text, String words) {
    assertRefused(words, () -> automaton.findAll(text));
    assertRefused(words, () -> automaton.findAllBatch(List.of("", text)));
    assertRefused(words, () -> automaton.mask(text));
    assertRefused(words, () -> automaton.stream().feed(text));
  }
}
