package acmatch;

/** A way to choose among matches that overlap. */
public enum Leftmost {
  /** Every match is kept. */
  NONE(0),
  /** The earliest start wins, then the longest match. */
  LONGEST(Flags.LEFTMOST_LONGEST),
  /** The earliest start wins, then the first pattern. */
  FIRST(Flags.LEFTMOST_FIRST);

  final int flag;

  Leftmost(int flag) {
    this.flag = flag;
  }
}
