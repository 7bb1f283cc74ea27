package dev.cachette.crypto.file;

import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

class NativeFolderTest {
  @Test
  void pathThatTheSystemCannotSpellIsTheCauseAndNotNoexec() {
    try {
      System.setProperty("test.folder", "tmp\ud800");
      assertTrue(NativeFolder.advice("test.folder").contains("not in the system's encoding"));
      System.setProperty("test.folder", "tmp");
      assertTrue(NativeFolder.advice("test.folder").contains("noexec"));
    } finally {
      System.clearProperty("test.folder");
    }
  }
}
