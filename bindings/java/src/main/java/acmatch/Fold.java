package acmatch;

/** A way to ignore case. */
public enum Fold {
  /** Case matters. */
  NONE(0),
  /** A-Z equals a-z. */
  ASCII(Flags.FOLD_ASCII),
  /** Unicode's case folding, which includes that. */
  UNICODE(Flags.FOLD_UNICODE);

  final int flag;

  Fold(int flag) {
    this.flag = flag;
  }
}
