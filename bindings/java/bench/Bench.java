import static java.nio.charset.StandardCharsets.UTF_8;

import acmatch.Automaton;
import acmatch.Fold;
import acmatch.Match;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * Times the Java package beside the C library, and prints a Markdown table.
 *
 * <p>Both find every match and read it. They take turns, and the best round of each counts. It
 * fails unless they find the same matches.
 */
final class Bench {
  private static final int ROUNDS = 41;

  private Bench() {}

  public static void main(String[] arguments) throws IOException {
    if (arguments.length != 2) {
      throw new IllegalArgumentException("usage: Bench BASELINE_LIBRARY FOLDER_OF_REAL_WORKLOADS");
    }
    System.load(Path.of(arguments[0]).toAbsolutePath().toString());
    Path folder = Path.of(arguments[1]);
    System.out.printf("%n## Java, MB/s of UTF-8 with every match read%n%n");
    System.out.printf("| Workload | Java | C | Ratio |%n| --- | ---: | ---: | ---: |%n");
    compare(folder, "profanity", Fold.ASCII);
    compare(folder, "places", Fold.NONE);
    compare(folder, "places-zh", Fold.NONE);
    System.out.printf("%nJava %s. Best of %d rounds.%n", Runtime.version(), ROUNDS);
  }

  private static void compare(Path folder, String name, Fold fold) throws IOException {
    List<String> words = Files.readAllLines(folder.resolve(name + ".patterns"));
    byte[] saved;
    try (Automaton built = Automaton.builder().addAll(words).fold(fold).build()) {
      saved = built.toBytes();
    }
    // Both forms are the same text, even if the file has stray bytes.
    String string = new String(Files.readAllBytes(folder.resolve(name + ".text")), UTF_8);
    byte[] bytes = string.getBytes(UTF_8);

    // Each side loads the same tables, so that neither's lie better in memory.
    long inC = loadInC(direct(saved));
    ByteBuffer textInC = direct(bytes);
    LongSupplier baseline = () -> sumInC(inC, textInC);
    try (Automaton automaton = Automaton.fromBytes(saved)) {
      List<Match> inBytes = automaton.findAll(bytes);
      List<Match> inString = automaton.findAll(string);
      if (sum(inBytes) != baseline.getAsLong() || !agree(inBytes, bytes, inString, string)) {
        throw new IllegalStateException(name + ": Java and C find different matches");
      }
      race(name + ", byte[]", bytes.length, () -> sum(automaton.findAll(bytes)), baseline);
      race(name + ", String", bytes.length, () -> sum(automaton.findAll(string)), baseline);
    }
  }

  private static boolean agree(
      List<Match> inBytes, byte[] bytes, List<Match> inString, String string) {
    List<String> cutFromBytes =
        inBytes.stream()
            .map(m -> new String(bytes, m.start(), m.end() - m.start(), UTF_8))
            .toList();
    return cutFromBytes.equals(
        inString.stream().map(m -> string.substring(m.start(), m.end())).toList());
  }

  private static long sum(List<Match> matches) {
    long sum = 0;
    for (Match match : matches) {
      sum += (long) match.start() + match.end() + match.pattern();
    }
    return sum;
  }

  private static void race(String name, int size, LongSupplier inJava, LongSupplier inC) {
    long expected = inJava.getAsLong();
    double bestJava = Double.POSITIVE_INFINITY;
    double bestC = Double.POSITIVE_INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
      long began = System.nanoTime();
      // Using the sum keeps the compiler from dropping the loop that makes it.
      if (inJava.getAsLong() != expected) {
        throw new IllegalStateException(name + ": the matches changed");
      }
      long between = System.nanoTime();
      inC.getAsLong();
      bestC = Math.min(bestC, System.nanoTime() - between);
      bestJava = Math.min(bestJava, between - began);
    }
    System.out.printf(
        "| %s | %.0f | %.0f | %.2f |%n",
        name, 1e3 * size / bestJava, 1e3 * size / bestC, bestC / bestJava);
  }

  private static ByteBuffer direct(byte[] bytes) {
    return ByteBuffer.allocateDirect(bytes.length).put(bytes);
  }

  private static native long loadInC(ByteBuffer saved);

  private static native long sumInC(long automaton, ByteBuffer text);
}
