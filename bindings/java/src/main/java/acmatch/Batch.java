package acmatch;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToIntFunction;

/**
 * Searches many texts. A native call costs more than searching a line, so short texts are joined
 * into packs, and each pack takes one call. "ab", "" and "cde" become "abcde", with the offsets 0,
 * 2, 2 and 5.
 */
final class Batch {
  private static final int PACK_LENGTH = 64 << 10;
  private static final int PACK_TEXTS = 4096;

  private Batch() {}

  static List<List<Match>> ofStrings(Handle set, Iterable<? extends CharSequence> texts) {
    List<String> strings = new ArrayList<>();
    texts.forEach(text -> strings.add(text.toString()));
    return search(set, strings, String::length, pack -> String.join("", pack));
  }

  static List<List<Match>> ofBytes(Handle set, Iterable<byte[]> texts) {
    List<byte[]> arrays = new ArrayList<>();
    texts.forEach(arrays::add);
    return search(set, arrays, array -> array.length, Batch::join);
  }

  private static byte[] join(List<byte[]> arrays) {
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    arrays.forEach(joined::writeBytes);
    return joined.toByteArray();
  }

  private static <T> List<List<Match>> search(
      Handle set, List<T> texts, ToIntFunction<T> length, Function<List<T>, T> join) {
    List<List<Match>> results = new ArrayList<>(Collections.nCopies(texts.size(), List.of()));
    int first = 0;
    // Even no texts take a call, which fails if the set is closed.
    do {
      int[] offsets = nextPack(texts.subList(first, texts.size()), length);
      int end = first + offsets.length - 1;
      T joined = end == first + 1 ? texts.get(first) : join.apply(texts.subList(first, end));
      deal(set.shared(address -> Native.findAllBatch(address, joined, offsets)), results, first);
      first = end;
    } while (first < texts.size());
    return Collections.unmodifiableList(results);
  }

  /** The offsets of the first texts that fit in a pack. One that is longer has a pack to itself. */
  private static <T> int[] nextPack(List<T> texts, ToIntFunction<T> length) {
    int[] offsets = new int[Math.min(texts.size(), PACK_TEXTS) + 1];
    for (int count = 0; count + 1 < offsets.length; count++) {
      int next = length.applyAsInt(texts.get(count));
      if (count > 0 && next > PACK_LENGTH - offsets[count]) {
        return Arrays.copyOf(offsets, count + 1);
      }
      offsets[count + 1] = offsets[count] + next;
    }
    return offsets;
  }

  /** Gives each text of the pack that starts at {@code first} its own matches. */
  private static void deal(long[] rows, List<List<Match>> results, int first) {
    int count = Matches.count(rows);
    for (int start = 0, end = 0; start < count; start = end) {
      int text = Matches.textOf(rows, start);
      while (end < count && Matches.textOf(rows, end) == text) {
        end++;
      }
      results.set(first + text, new Matches(rows, start, end - start));
    }
  }
}
