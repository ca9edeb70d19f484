package acmatch;

import static acmatch.Texts.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SavingTest {
  private final Automaton automaton =
      Automaton.builder().addAll(Map.of("cat", "pet")).fold(Fold.ASCII).build();
  @TempDir Path folder;

  @Test
  void saveAndLoad() throws IOException {
    Path path = folder.resolve("猫😀.acm");
    automaton.save(path);
    assertArrayEquals(automaton.toBytes(), Files.readAllBytes(path));
    for (Automaton loaded : List.of(Automaton.load(path), Automaton.loadMapped(path))) {
      assertEquals(List.of(new Match(2, 5, 0)), loaded.findAll("a CAT"));
      assertEquals(Optional.of("pet"), loaded.label(0));
    }
  }

  @Test
  void fileThatTheCommandSaved() throws IOException, InterruptedException {
    Path path = folder.resolve("words.acm");
    ProcessBuilder command =
        new ProcessBuilder(
            "acmatch", "build", "-e", "he", "-e", "she", "-i", "--longest", "-o", path.toString());
    assertEquals(0, command.start().waitFor());
    assertEquals(List.of(new Match(1, 4, 1)), Automaton.load(path).findAll("USHERS"));
  }

  @Test
  void refusedFiles() throws IOException {
    Path path = folder.resolve("file");
    assertRefused(NoSuchFileException.class, path.toString(), () -> Automaton.load(path));
    assertRefused(
        NoSuchFileException.class, "inside", () -> automaton.save(path.resolve("inside")));
    assertRefused(IOException.class, "directory", () -> Automaton.load(folder));

    byte[] cut = Arrays.copyOf(automaton.toBytes(), automaton.toBytes().length - 1);
    Files.write(path, cut);
    assertRefused(
        IOException.class, "file: the saved automaton is cut", () -> Automaton.load(path));
    assertRefused("cut short", () -> Automaton.fromBytes(cut));
  }

  @Test
  void pathsOfOtherFileSystemsAreRefused() throws IOException {
    try (FileSystem zip =
        FileSystems.newFileSystem(folder.resolve("a.zip"), Map.of("create", "true"))) {
      Path inside = zip.getPath(folder.resolve("file").toString());
      assertThrows(UnsupportedOperationException.class, () -> automaton.save(inside));
    }
  }
}
