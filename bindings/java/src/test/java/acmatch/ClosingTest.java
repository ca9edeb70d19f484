package acmatch;

import static acmatch.Texts.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

class ClosingTest {
  @TempDir Path folder;

  private static void assertClosed(Executable... calls) {
    for (Executable call : calls) {
      assertRefused(IllegalStateException.class, "after close", call);
    }
  }

  @Test
  void useAfterClose() {
    Automaton automaton = Automaton.of("cat");
    final Stream stream = automaton.stream();
    automaton.close();
    automaton.close();
    assertClosed(
        () -> automaton.findAll(""),
        () -> automaton.find(""),
        () -> automaton.contains(""),
        () -> automaton.count(new byte[0]),
        () -> automaton.findAllBatch(List.of()),
        () -> automaton.replace("", ""),
        () -> automaton.mask(""),
        () -> automaton.pattern(0),
        () -> automaton.label(0),
        () -> automaton.save(folder.resolve("file")),
        automaton::toBytes,
        automaton::stream);

    assertEquals(List.of(new StreamMatch(2, 5, 0)), stream.feed("a cat"));
    stream.close();
    stream.close();
    assertClosed(() -> stream.feed(""), () -> stream.feed(new byte[0]), stream::finish);
  }

  @Test
  void closeWhileOthersSearch() throws Exception {
    String text = "a cat, 猫 ".repeat(200);
    byte[] bytes = Texts.utf8(text);
    ExecutorService threads = Executors.newCachedThreadPool();
    for (int round = 0; round < 20; round++) {
      Automaton automaton = Automaton.of("cat");
      Stream stream = automaton.stream();
      List<LongSupplier> searches =
          List.of(
              () -> automaton.count(text),
              () -> automaton.findAll(bytes).size(),
              () -> automaton.findAllBatch(List.of(text, text)).get(1).size(),
              () -> stream.feed(text).size(),
              () -> stream.feed(text).size());
      CountDownLatch started = new CountDownLatch(searches.size());
      List<Future<?>> results = new ArrayList<>();
      for (LongSupplier search : searches) {
        results.add(threads.submit(() -> assertClosed(() -> repeat(search, started))));
      }
      started.await();
      automaton.close();
      stream.close();
      for (Future<?> result : results) {
        result.get();
      }
    }
    threads.shutdown();
  }

  private static void repeat(LongSupplier search, CountDownLatch started) {
    try {
      assertEquals(200, search.getAsLong());
    } finally {
      started.countDown();
    }
    while (true) {
      assertEquals(200, search.getAsLong());
    }
  }

  /** A mapped file shows when the library lets go of an automaton's tables. */
  private static boolean isMapped(Path path) throws IOException {
    return Files.readString(Path.of("/proc/self/maps")).contains(path.toString());
  }

  private static void forget(Path path) throws IOException {
    Automaton automaton = Automaton.loadMapped(path);
    automaton.stream();
    assertTrue(isMapped(path));
    Reference.reachabilityFence(automaton);
  }

  @Test
  void whatIsNotClosedIsFreed() throws IOException, InterruptedException {
    Path path = folder.resolve("forgotten.acm");
    Automaton.of("cat").save(path);
    Automaton.loadMapped(path).close();
    assertFalse(isMapped(path));

    forget(path);
    for (int tries = 0; tries < 3000 && isMapped(path); tries++) {
      System.gc();
      Thread.sleep(10);
    }
    assertFalse(isMapped(path));
  }
}
