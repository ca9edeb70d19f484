package acmatch;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Gathers the patterns and rules of an {@link Automaton}. Patterns are numbered from 0, in the
 * order that they are added. With no rules it finds every match, overlapping ones too.
 */
public final class AutomatonBuilder {
  private static final long NO_LIMIT = -1;

  private final List<Pattern> patterns = new ArrayList<>();
  private final List<Pattern> exceptions = new ArrayList<>();
  private int flags;
  private byte[] ignored = {};
  private long memoryLimit = NO_LIMIT;

  AutomatonBuilder() {}

  /** Adds a pattern. */
  public AutomatonBuilder add(String pattern) {
    return add(Pattern.of(pattern));
  }

  /** Adds a pattern of bytes, or one with a label or rules of its own. */
  public AutomatonBuilder add(Pattern pattern) {
    patterns.add(Objects.requireNonNull(pattern, "pattern"));
    return this;
  }

  /** Adds each of these patterns. */
  public AutomatonBuilder addAll(Iterable<String> patterns) {
    patterns.forEach(this::add);
    return this;
  }

  /** Adds each key as a pattern, with its value as the label. */
  public AutomatonBuilder addAll(Map<String, String> labels) {
    labels.forEach((pattern, label) -> add(Pattern.of(pattern).label(label)));
    return this;
  }

  /**
   * Adds strings that are never reported, and drop the matches that lie within their own. They take
   * the numbers after all the patterns.
   */
  public AutomatonBuilder exceptions(Iterable<String> exceptions) {
    exceptions.forEach(text -> this.exceptions.add(Pattern.of(text).exception(true)));
    return this;
  }

  /** No overlaps: the earliest start wins, then the longest match or the first pattern. */
  public AutomatonBuilder leftmost(Leftmost leftmost) {
    flags = Flags.with(flags, leftmost);
    return this;
  }

  /** Case does not matter. */
  public AutomatonBuilder fold(Fold fold) {
    flags = Flags.with(flags, fold);
    return this;
  }

  /** Text that Unicode counts as the same is equal. */
  public AutomatonBuilder normalize(boolean on) {
    return set(Flags.NORMALIZE, on);
  }

  /** As {@link #normalize}, and accents do not count. */
  public AutomatonBuilder ignoreAccents(boolean on) {
    return set(Flags.IGNORE_ACCENTS, on);
  }

  /** A run of white space equals one space. */
  public AutomatonBuilder anySpace(boolean on) {
    return set(Flags.ANY_SPACE, on);
  }

  /** These characters are dropped from patterns and skipped in texts. */
  public AutomatonBuilder ignore(String characters) {
    ignored = Utf8.encode("ignore", characters);
    return this;
  }

  /** Only matches with a word boundary at both edges. */
  public AutomatonBuilder wholeWords(boolean on) {
    return set(Flags.WHOLE_WORDS, on);
  }

  /** Only matches that are a whole line. */
  public AutomatonBuilder wholeLines(boolean on) {
    return set(Flags.WHOLE_LINES, on);
  }

  /** Only matches that are a host name, or the end of one after a dot. */
  public AutomatonBuilder wholeHosts(boolean on) {
    return set(Flags.WHOLE_HOSTS, on);
  }

  /** Only matches that start the text. */
  public AutomatonBuilder atStart(boolean on) {
    return set(Flags.AT_START, on);
  }

  /** Only matches that end the text. */
  public AutomatonBuilder atEnd(boolean on) {
    return set(Flags.AT_END, on);
  }

  /** Prefers less memory to speed. The results are the same. */
  public AutomatonBuilder compact(boolean on) {
    return set(Flags.COMPACT, on);
  }

  /** Refuses a build that needs more bytes than this. */
  public AutomatonBuilder memoryLimit(long bytes) {
    if (bytes <= 0) {
      throw new IllegalArgumentException("memoryLimit must be a positive number of bytes");
    }
    memoryLimit = bytes;
    return this;
  }

  /**
   * Builds an automaton. The builder can go on to make others.
   *
   * @throws IllegalArgumentException if a pattern is refused, or the set is past a limit
   */
  public Automaton build() {
    long set = Native.create(flags, ignored, memoryLimit);
    try {
      patterns.forEach(pattern -> pattern.insertInto(set));
      exceptions.forEach(exception -> exception.insertInto(set));
      Native.build(set);
    } catch (RuntimeException | Error failure) {
      Native.freeSet(set);
      throw failure;
    }
    return new Automaton(set);
  }

  private AutomatonBuilder set(int flag, boolean on) {
    flags = Flags.with(flags, flag, on);
    return this;
  }
}
