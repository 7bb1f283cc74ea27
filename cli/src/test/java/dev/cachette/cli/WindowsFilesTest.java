package dev.cachette.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.sun.jna.platform.win32.Advapi32Util;
import com.sun.jna.platform.win32.WinNT;
import dev.cachette.crypto.file.OwnerOnly;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * The permissions of the files that the command makes. It is here since this module has
 * jna-platform to read them with.
 */
@EnabledOnOs(value = OS.WINDOWS, disabledReason = "WineTest runs it.")
class WindowsFilesTest {
  @TempDir Path folder;

  @Test
  void newFilesAreForTheTokensUserWhateverJavaCallsThem() throws IOException {
    String user = Advapi32Util.getAccountByName(Advapi32Util.getUserName()).sidString;
    String name = System.setProperty("user.name", "no such account");
    try {
      OwnerOnly.write(folder.resolve("ключ/" + "long".repeat(60) + "/file"), new byte[] {1});
      OwnerOnly.write(folder.resolve("file"), new byte[] {1});
    } finally {
      System.setProperty("user.name", name);
    }
    for (String made : List.of("file", "ключ")) {
      Set<String> allowed =
          Stream.of(Advapi32Util.getFileSecurity(folder.resolve(made).toString(), false))
              .map(WinNT.ACE_HEADER.class::cast)
              .map(entry -> ((WinNT.ACCESS_ACEStructure) entry).getSidString())
              .collect(Collectors.toSet());
      // Wine keeps a DACL as a Unix mode, and makes one up from that, which always names the
      // system.
      assertEquals(
          Boolean.getBoolean("cachette.wine") ? Set.of(user, "S-1-5-18") : Set.of(user), allowed);
    }
  }
}
