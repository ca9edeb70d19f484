package acmatch;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;

/**
 * Searches a text that may be cut anywhere, even inside a character. The chunks of one text are all
 * strings or all arrays. A stream goes on working if its automaton is closed.
 */
public final class Stream implements AutoCloseable {
  private final Handle handle;

  // These two change only under the handle's lock.
  /** The class of this text's chunks, or null before the first. */
  private Class<?> chunkClass;

  /** The high surrogate that ended the last chunk, which waits for its other half, or nothing. */
  private String waiting = "";

  Stream(long address) {
    handle = new Handle(address, Native::freeStream);
  }

  /** Returns the matches that this chunk decides, with offsets from the start of the text. */
  public List<StreamMatch> feed(CharSequence chunk) {
    String string = Objects.requireNonNull(chunk, "chunk").toString();
    return handle.exclusive(stream -> listOf(feedString(stream, string)));
  }

  /** Returns the matches that this chunk decides, with offsets from the start of the text. */
  public List<StreamMatch> feed(byte[] chunk) {
    return feed(chunk, 0, chunk.length);
  }

  /** Feeds {@code length} bytes of the array, from {@code offset}. */
  public List<StreamMatch> feed(byte[] array, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, array.length);
    return handle.exclusive(stream -> listOf(feedBytes(stream, array, offset, length)));
  }

  /** Ends the text, returns the matches that were held back, and gets ready for a new text. */
  public List<StreamMatch> finish() {
    return handle.exclusive(this::finishText);
  }

  /** Frees the stream, and drops what it held back. Closing again does nothing. */
  @Override
  public void close() {
    handle.close();
  }

  private long[] feedBytes(long stream, byte[] array, int offset, int length) {
    checkChunk(byte[].class);
    long[] rows = Native.feedBytes(stream, array, offset, length);
    chunkClass = byte[].class;
    return rows;
  }

  private long[] feedString(long stream, String chunk) {
    checkChunk(String.class);
    String text = waiting.concat(chunk);
    boolean isCut = !text.isEmpty() && Character.isHighSurrogate(text.charAt(text.length() - 1));
    int ready = text.length() - (isCut ? 1 : 0);
    long[] rows = Native.feedString(stream, text.substring(0, ready));
    chunkClass = String.class;
    waiting = text.substring(ready);
    return rows;
  }

  private void checkChunk(Class<?> given) {
    if (chunkClass != null && chunkClass != given) {
      throw new IllegalStateException(
          "the chunks of one text must be all strings or all arrays: finish this text first");
    }
  }

  private List<StreamMatch> finishText(long stream) {
    String last = waiting;
    waiting = "";
    chunkClass = null;
    long[] fed = null;
    long[] heldBack;
    try {
      fed = last.isEmpty() ? null : Native.feedString(stream, last);
    } finally {
      // The text ends even if its last character is refused.
      heldBack = Native.finish(stream);
    }
    return listOf(fed, heldBack);
  }

  private static List<StreamMatch> listOf(long[]... parts) {
    List<StreamMatch> matches = new ArrayList<>();
    for (long[] rows : parts) {
      Matches.addStreamMatches(rows, matches);
    }
    return Collections.unmodifiableList(matches);
  }
}
