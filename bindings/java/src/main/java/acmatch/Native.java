package acmatch;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * The calls of the native library, whose source is in {@code native/}. A set or a stream is an
 * address, a text is a {@code byte[]} or a {@code String}, and {@link Matches} reads a {@code
 * long[]}.
 */
final class Native {
  static {
    loadLibrary();
  }

  private Native() {}

  /** The system loads a library only from a file, so it is copied out of the jar for a moment. */
  private static void loadLibrary() {
    String platform = System.getProperty("os.name") + "-" + System.getProperty("os.arch");
    String name = System.mapLibraryName("acmatch_java");
    try (InputStream library =
        Native.class.getResourceAsStream("/native/" + platform + "/" + name)) {
      if (library == null) {
        throw new UnsatisfiedLinkError(
            "this acmatch.jar has no library for " + platform + ": build one there with make java");
      }
      Path copy = Files.createTempFile(null, name).toAbsolutePath();
      try {
        try (OutputStream output = Files.newOutputStream(copy)) {
          library.transferTo(output);
        }
        System.load(copy.toString());
      } finally {
        Files.deleteIfExists(copy);
      }
    } catch (IOException cause) {
      throw new UnsatisfiedLinkError(
          "acmatch cannot unpack its library: set java.io.tmpdir to a writable folder: " + cause);
    }
  }

  static native long create(int flags, byte[] ignored, long memoryLimit);

  static native void insert(
      long set, byte[] pattern, int flags, long minStart, long maxEnd, byte[] mask, byte[] label);

  static native void build(long set);

  static native void freeSet(long set);

  static native int patternCount(long set);

  static native int firstTrailingException(long set);

  static native byte[] pattern(long set, int number);

  static native byte[] label(long set, int number);

  static native long[] find(long set, Object text);

  static native long[] findAll(long set, Object text);

  static native long[] findLeftmost(long set, Object text);

  static native long[] findAllBatch(long set, Object joined, int[] offsets);

  static native boolean contains(long set, Object text);

  static native long count(long set, Object text);

  static native Object mask(long set, Object text, int mask);

  static native void save(long set, byte[] path) throws IOException;

  static native long load(byte[] path, boolean mapped) throws IOException;

  static native byte[] toBytes(long set);

  static native long fromBytes(byte[] saved);

  static native long openStream(long set);

  static native long[] feedBytes(long stream, byte[] array, int start, int length);

  static native long[] feedString(long stream, String chunk);

  static native long[] finish(long stream);

  static native void freeStream(long stream);
}
