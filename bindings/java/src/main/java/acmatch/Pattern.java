package acmatch;

/**
 * A pattern with a label, or with rules that are added to those of its automaton. It is immutable:
 * each method returns a changed copy.
 *
 * <pre>{@code
 * Pattern.of("%PDF").atStart(true).label("pdf")
 * }</pre>
 */
public final class Pattern {
  private static final long NO_LIMIT = -1;

  private final byte[] text;
  private final int flags;
  private final long minStart;
  private final long maxEnd;
  // Each of these is null where there is none.
  private final byte[] mask;
  private final byte[] label;

  private Pattern(byte[] text, int flags, long minStart, long maxEnd, byte[] mask, byte[] label) {
    this.text = text;
    this.flags = flags;
    this.minStart = minStart;
    this.maxEnd = maxEnd;
    this.mask = mask;
    this.label = label;
  }

  /** A pattern of characters. In an array, it finds their UTF-8. */
  public static Pattern of(String text) {
    return new Pattern(Utf8.encode("a pattern", text), 0, 0, NO_LIMIT, null, null);
  }

  /** A pattern of any bytes. Unless they are UTF-8, its automaton refuses to search strings. */
  public static Pattern of(byte[] bytes) {
    return new Pattern(bytes.clone(), 0, 0, NO_LIMIT, null, null);
  }

  /** Gives it a label, which saved files keep too. An empty one is none. */
  public Pattern label(String label) {
    return new Pattern(text, flags, minStart, maxEnd, mask, Utf8.encode("a label", label));
  }

  /** It is never reported, and drops the matches that lie within its own. */
  public Pattern exception(boolean on) {
    return withFlags(Flags.with(flags, Flags.EXCEPTION, on));
  }

  /** Case does not matter. Only a whole automaton can have {@link Fold#UNICODE}. */
  public Pattern fold(Fold fold) {
    return withFlags(Flags.with(flags, fold));
  }

  /** Only matches with a word boundary at both edges. */
  public Pattern wholeWords(boolean on) {
    return withFlags(Flags.with(flags, Flags.WHOLE_WORDS, on));
  }

  /** Only matches that are a whole line. */
  public Pattern wholeLines(boolean on) {
    return withFlags(Flags.with(flags, Flags.WHOLE_LINES, on));
  }

  /** Only matches that are a host name, or the end of one after a dot. */
  public Pattern wholeHosts(boolean on) {
    return withFlags(Flags.with(flags, Flags.WHOLE_HOSTS, on));
  }

  /** Only matches that start the text. */
  public Pattern atStart(boolean on) {
    return withFlags(Flags.with(flags, Flags.AT_START, on));
  }

  /** Only matches that end the text. */
  public Pattern atEnd(boolean on) {
    return withFlags(Flags.with(flags, Flags.AT_END, on));
  }

  /** A match starts at this byte or later. Its automaton refuses strings that are not ASCII. */
  public Pattern minStart(long offset) {
    return new Pattern(text, flags, checkOffset("minStart", offset), maxEnd, mask, label);
  }

  /** A match ends at this byte or earlier. Its automaton refuses strings that are not ASCII. */
  public Pattern maxEnd(long offset) {
    return new Pattern(text, flags, minStart, checkOffset("maxEnd", offset), mask, label);
  }

  /**
   * Only the bits that are set here must agree, with a byte for each of the pattern's. Its
   * automaton refuses strings that are not ASCII.
   */
  public Pattern mask(byte[] mask) {
    return new Pattern(text, flags, minStart, maxEnd, mask.clone(), label);
  }

  void insertInto(long set) {
    Native.insert(set, text, flags, minStart, maxEnd, mask, label);
  }

  private Pattern withFlags(int changed) {
    return new Pattern(text, changed, minStart, maxEnd, mask, label);
  }

  private static long checkOffset(String name, long offset) {
    if (offset < 0) {
      throw new IllegalArgumentException(name + " is negative: count from the start of the text");
    }
    return offset;
  }
}
