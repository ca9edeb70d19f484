package acmatch;

import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;

/**
 * An unmodifiable list of the matches in an array from the native library. It makes each record
 * when it is asked for, so a loop over them need allocate none.
 *
 * <p>A match is a row of three numbers: its start, its end, and one with its pattern in the low
 * half. In a batch, the high half is the number of its text. No matches at all are a null array.
 */
final class Matches extends AbstractList<Match> implements RandomAccess {
  private static final int ROW = 3;

  private final long[] rows;
  private final int first;
  private final int size;

  Matches(long[] rows, int first, int size) {
    this.rows = rows;
    this.first = first;
    this.size = size;
  }

  static List<Match> of(long[] rows) {
    return new Matches(rows, 0, count(rows));
  }

  static int count(long[] rows) {
    return rows == null ? 0 : rows.length / ROW;
  }

  static int textOf(long[] rows, int index) {
    return (int) (rows[ROW * index + 2] >>> 32);
  }

  static void addStreamMatches(long[] rows, List<StreamMatch> matches) {
    for (int at = 0; at < ROW * count(rows); at += ROW) {
      matches.add(new StreamMatch(rows[at], rows[at + 1], (int) rows[at + 2]));
    }
  }

  @Override
  public Match get(int index) {
    int at = ROW * (first + Objects.checkIndex(index, size));
    return new Match((int) rows[at], (int) rows[at + 1], (int) rows[at + 2]);
  }

  @Override
  public int size() {
    return size;
  }
}
