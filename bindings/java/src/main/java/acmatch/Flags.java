package acmatch;

/** The flags of {@code acmatch.h}, whose values never change. */
final class Flags {
  static final int LEFTMOST_LONGEST = 1;
  static final int LEFTMOST_FIRST = 2;
  static final int FOLD_ASCII = 4;
  static final int FOLD_UNICODE = 8;
  static final int WHOLE_WORDS = 16;
  static final int COMPACT = 32;
  static final int NORMALIZE = 64;
  static final int IGNORE_ACCENTS = 128;
  static final int AT_START = 256;
  static final int AT_END = 512;
  static final int WHOLE_LINES = 1024;
  static final int WHOLE_HOSTS = 2048;
  static final int ANY_SPACE = 4096;
  static final int EXCEPTION = 8192;

  private Flags() {}

  static int with(int flags, int flag, boolean on) {
    return on ? flags | flag : flags & ~flag;
  }

  static int with(int flags, Fold fold) {
    return flags & ~(FOLD_ASCII | FOLD_UNICODE) | fold.flag;
  }

  static int with(int flags, Leftmost leftmost) {
    return flags & ~(LEFTMOST_LONGEST | LEFTMOST_FIRST) | leftmost.flag;
  }
}
