package dev.cachette.backend;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AddressesTest {
  @ParameterizedTest
  @CsvSource({
    "vault.db, sqlite",
    "C:\\data\\vault.db, sqlite",
    "postgresql://me:hunter2@db/app, postgres",
    "JDBC:postgresql://db/app?password=hunter2, postgres",
    "postgres:/me:hunter2@db, postgres",
    "rediss://:hunter2@cache, redis"
  })
  void missingArtifactIsNamed(String address, String artifact) {
    assertTrue(refusal(address).contains("dev.cachette:cachette-" + artifact + "."));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "postgre://me:hunter2@db",
        "jdbc:oracle:thin:me/hunter2@db",
        " redis://:hunter2@cache",
        "://hunter2"
      })
  void mistypedUrlIsNotTakenForAPath(String address) {
    assertTrue(refusal(address).contains("nor a URL of a known kind"));
  }

  @Test
  void emptyAddressIsRefused() {
    assertTrue(refusal("").contains("empty"));
  }

  public static final class OwnProvider implements BackendProvider {
    static final Backend BACKEND = Backend.memory();

    @Override
    public Set<String> schemes() {
      return Set.of("own");
    }

    @Override
    public Backend at(String address) {
      return BACKEND;
    }
  }

  @Test
  void providerThatOnlyTheThreadsClassLoaderSeesIsFound(@TempDir Path folder) throws IOException {
    Path services = Files.createDirectories(folder.resolve("META-INF/services"));
    Files.writeString(
        services.resolve(BackendProvider.class.getName()), OwnProvider.class.getName());
    ClassLoader usual = Thread.currentThread().getContextClassLoader();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {folder.toUri().toURL()}, usual)) {
      Thread.currentThread().setContextClassLoader(loader);
      assertSame(OwnProvider.BACKEND, Backend.at("OWN://somewhere"));
    } finally {
      Thread.currentThread().setContextClassLoader(usual);
    }
  }

  private static String refusal(String address) {
    String message =
        assertThrows(IllegalArgumentException.class, () -> Backend.at(address)).getMessage();
    assertFalse(message.contains("hunter2"), message);
    return message;
  }
}
