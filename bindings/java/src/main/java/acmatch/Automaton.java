package acmatch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * A set of patterns, numbered from 0, and the tables that find them all in one pass.
 *
 * <pre>{@code
 * try (Automaton words = Automaton.of("he", "she", "hers")) {
 *   List<Match> matches = words.findAll("ushers");
 * }
 * }</pre>
 *
 * <p>It never changes. Any number of threads may use it at once, even while another closes it.
 * After that, its methods throw {@link IllegalStateException}. The lists that they return are
 * unmodifiable.
 */
public final class Automaton implements AutoCloseable {
  private final Handle handle;
  private final int patternCount;

  /** The patterns from this number on are exceptions, which need no replacements. */
  private final int firstTrailingException;

  Automaton(long address) {
    handle = new Handle(address, Native::freeSet);
    patternCount = handle.shared(Native::patternCount);
    firstTrailingException = handle.shared(Native::firstTrailingException);
  }

  /** An automaton that finds every match of these patterns, overlapping ones too. */
  public static Automaton of(String... patterns) {
    return of(List.of(patterns));
  }

  /** An automaton that finds every match of these patterns, overlapping ones too. */
  public static Automaton of(Iterable<String> patterns) {
    return builder().addAll(patterns).build();
  }

  /** The same for the keys of a map, each with its value as its label. */
  public static Automaton of(Map<String, String> labels) {
    return builder().addAll(labels).build();
  }

  /** Starts an automaton with rules. */
  public static AutomatonBuilder builder() {
    return new AutomatonBuilder();
  }

  /** Returns every match. */
  public List<Match> findAll(CharSequence text) {
    return Matches.of(search(Native::findAll, string(text)));
  }

  /** Returns every match. */
  public List<Match> findAll(byte[] text) {
    return Matches.of(search(Native::findAll, text));
  }

  /** Returns the first match of {@link #findAll(CharSequence)}, if there is one. */
  public Optional<Match> find(CharSequence text) {
    return Matches.of(search(Native::find, string(text))).stream().findFirst();
  }

  /** Returns the first match of {@link #findAll(byte[])}, if there is one. It stops there. */
  public Optional<Match> find(byte[] text) {
    return Matches.of(search(Native::find, text)).stream().findFirst();
  }

  /** Tells whether there is any match. */
  public boolean contains(CharSequence text) {
    return search(Native::contains, string(text));
  }

  /** Tells whether there is any match. It stops at the first. */
  public boolean contains(byte[] text) {
    return search(Native::contains, text);
  }

  /** Returns the number of matches. */
  public long count(CharSequence text) {
    return search(Native::count, string(text));
  }

  /** Returns the number of matches. */
  public long count(byte[] text) {
    return search(Native::count, text);
  }

  /** Returns the matches of each text. For short texts it is faster than a call for each. */
  public List<List<Match>> findAllBatch(Iterable<? extends CharSequence> texts) {
    return Batch.ofStrings(handle, texts);
  }

  /** Is {@link #findAllBatch} for arrays. */
  public List<List<Match>> findAllBatchBytes(Iterable<byte[]> texts) {
    return Batch.ofBytes(handle, texts);
  }

  /** Opens a stream, to search a text that arrives in chunks. */
  public Stream stream() {
    return new Stream(handle.shared(Native::openStream));
  }

  /** Replaces each match by the same string. */
  public String replace(CharSequence text, CharSequence replacement) {
    requireNonNull(replacement, "replacement");
    return replace(text, match -> replacement);
  }

  /** Replaces each match by the entry for its pattern. Exceptions at the end need none. */
  public String replace(CharSequence text, List<? extends CharSequence> replacements) {
    return replace(text, byPattern(replacements));
  }

  /**
   * Replaces each match by what the function returns for it. Without a {@link Leftmost} rule, this
   * and the others replace the leftmost-longest matches.
   */
  public String replace(CharSequence text, Function<Match, ? extends CharSequence> replacement) {
    requireNonNull(replacement, "replacement");
    String string = string(text);
    StringBuilder result = new StringBuilder(string.length());
    int done = 0;
    for (Match match : Matches.of(search(Native::findLeftmost, string))) {
      result.append(string, done, match.start());
      result.append(requireNonNull(replacement.apply(match), "a replacement is null"));
      done = match.end();
    }
    return done == 0 ? string : result.append(string, done, string.length()).toString();
  }

  /** Replaces each match by the same bytes. */
  public byte[] replace(byte[] text, byte[] replacement) {
    requireNonNull(replacement, "replacement");
    return replace(text, match -> replacement);
  }

  /** Replaces each match by the entry for its pattern. Exceptions at the end need none. */
  public byte[] replace(byte[] text, List<byte[]> replacements) {
    return replace(text, byPattern(replacements));
  }

  /** Replaces each match by what the function returns for it. */
  public byte[] replace(byte[] text, Function<Match, byte[]> replacement) {
    requireNonNull(replacement, "replacement");
    ByteArrayOutputStream result = new ByteArrayOutputStream(text.length);
    int done = 0;
    for (Match match : Matches.of(search(Native::findLeftmost, text))) {
      result.write(text, done, match.start() - done);
      result.writeBytes(requireNonNull(replacement.apply(match), "a replacement is null"));
      done = match.end();
    }
    result.write(text, done, text.length - done);
    return result.toByteArray();
  }

  /** Puts an asterisk for each character that any match covers. */
  public String mask(CharSequence text) {
    return mask(text, '*');
  }

  /** Puts this code point for each character that any match covers. */
  public String mask(CharSequence text, int mask) {
    return new String((char[]) search((set, it) -> Native.mask(set, it, mask), string(text)));
  }

  /** Puts an asterisk for each character of UTF-8, or stray byte, that any match covers. */
  public byte[] mask(byte[] text) {
    return mask(text, '*');
  }

  /** Puts this code point for each character of UTF-8, or stray byte, that any match covers. */
  public byte[] mask(byte[] text, int mask) {
    return (byte[]) search((set, it) -> Native.mask(set, it, mask), text);
  }

  /** Returns how many pattern numbers there are, those of exceptions too. */
  public int patternCount() {
    return patternCount;
  }

  /** Returns the pattern with this number, decoded from UTF-8. */
  public String pattern(int number) {
    return new String(patternBytes(number), UTF_8);
  }

  /** Returns the bytes of the pattern with this number. */
  public byte[] patternBytes(int number) {
    return handle.shared(set -> Native.pattern(set, number));
  }

  /** Returns the label of the pattern with this number, if it has one. */
  public Optional<String> label(int number) {
    byte[] label = handle.shared(set -> Native.label(set, number));
    return Optional.ofNullable(label).map(bytes -> new String(bytes, UTF_8));
  }

  /**
   * Writes the rules, patterns and tables to a file that the C library, the command and the other
   * packages read too. A crash or a full disk leaves the old file whole.
   */
  public void save(Path path) throws IOException {
    byte[] name = systemName(path);
    handle.shared(
        set -> {
          Native.save(set, name);
          return null;
        });
  }

  /** Reads and checks a saved automaton. */
  public static Automaton load(Path path) throws IOException {
    return new Automaton(Native.load(systemName(path), false));
  }

  /**
   * Is like {@link #load}, but the tables stay in the file, and processes share them. Changing that
   * file in place, or cutting it, may kill the process. Replacing it, as {@link #save} does, is
   * safe.
   */
  public static Automaton loadMapped(Path path) throws IOException {
    return new Automaton(Native.load(systemName(path), true));
  }

  /** Returns what {@link #save} would write. */
  public byte[] toBytes() {
    return handle.shared(Native::toBytes);
  }

  /** Is {@link #load} for the contents of a file, such as a resource. It copies them. */
  public static Automaton fromBytes(byte[] saved) {
    return new Automaton(Native.fromBytes(requireNonNull(saved, "saved")));
  }

  /**
   * Waits for the searches under way, and frees the automaton. Its streams go on working. One that
   * is not closed is freed after it has become garbage, but the collector does not see its size.
   */
  @Override
  public void close() {
    handle.close();
  }

  private interface Search<R> {
    R run(long set, Object text);
  }

  private <R> R search(Search<R> search, Object text) {
    requireNonNull(text, "text");
    return handle.shared(set -> search.run(set, text));
  }

  private static String string(CharSequence text) {
    return requireNonNull(text, "text").toString();
  }

  private <T> Function<Match, T> byPattern(List<T> replacements) {
    if (replacements.size() < firstTrailingException || replacements.size() > patternCount) {
      throw new IllegalArgumentException(
          "wrong number of replacements: give one for each of the "
              + firstTrailingException
              + " patterns");
    }
    return match -> replacements.get(match.pattern());
  }

  /** The bytes that the JVM itself would give the system for this path. */
  private static byte[] systemName(Path path) throws IOException {
    // toFile refuses a path of another file system, such as one inside a zip file.
    return path.toFile().getPath().getBytes(System.getProperty("sun.jnu.encoding", "UTF-8"));
  }
}
