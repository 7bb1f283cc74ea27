package dev.cachette.pkcs11;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeySource;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.error.KeystoreUnavailableException.Reason;
import dev.cachette.error.WrongSecretException;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.fixtures.SoftHsm;
import dev.cachette.testkit.KeySourceContract;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class Pkcs11Test extends KeySourceContract {
  private static SoftHsm hsm;
  private final Backend backend = Backend.memory();

  @BeforeAll
  static void start() throws IOException {
    hsm = SoftHsm.in(Path.of(System.getenv("SOFTHSM2_CONF")).getParent());
  }

  @Override
  protected KeySource newSource() {
    return KeySource.at(hsm.uri("key%20one"));
  }

  /** Opens a vault in a new process, which is not yet logged in. */
  static final class Opener {
    private Opener() {}

    public static void main(String[] arguments) {
      try (Vault vault = Vault.open(Backend.at(arguments[0]), KeySource.at(arguments[1]))) {
        System.out.println(vault.id());
      }
    }
  }

  @Test
  void keyStaysInTheTokenForAnotherProcess(@TempDir Path folder) {
    String address = "file:" + folder.resolve("vault");
    try (Vault vault = Vault.create(Backend.at(address), newSource());
        ChildProcess child = ChildProcess.java(Opener.class, address, hsm.uri("key%20one"))) {
      assertEquals(List.of(vault.id().toString()), child.finish());
    }
  }

  /** The token and the vault are never regenerated. */
  @Test
  void frozenVaultOpensWithItsFrozenToken(@TempDir Path folder) throws IOException {
    Path frozen = Path.of("src/test/frozen");
    try (Stream<Path> files = Files.walk(frozen)) {
      for (Path file : files.skip(1).toList()) {
        Files.copy(file, folder.resolve(frozen.relativize(file)));
      }
    }
    SoftHsm thawed =
        new SoftHsm(
            Files.writeString(
                folder.resolve("softhsm2.conf"),
                "directories.tokendir = " + folder.resolve("tokens") + "\n"));
    ProcessBuilder opener =
        new ProcessBuilder(
            ChildProcess.command(
                List.of(),
                Opener.class,
                "file:" + folder.resolve("hsm.vault"),
                thawed.uri("frozen")));
    opener.environment().put("SOFTHSM2_CONF", thawed.configuration().toString());
    try (ChildProcess child = ChildProcess.start(opener)) {
      assertEquals(Files.readAllLines(folder.resolve("vault-id")), child.finish());
    }
  }

  @Test
  void openNeverMakesAKeyAndAnotherKeyIsWrong() {
    Vault.create(backend, newSource()).close();
    KeySource other = KeySource.at(hsm.uri("second"));
    for (int tries = 0; tries < 2; tries++) {
      assertThrows(KeyMissingException.class, () -> Vault.openOrCreate(backend, other));
    }
    Vault.create(Backend.memory(), other).close();
    assertThrows(WrongSecretException.class, () -> Vault.open(backend, other));
  }

  @Test
  void wrongPinIsDeniedAndTriedOnce() {
    Vault.create(backend, newSource(), newSource()).close();
    AtomicInteger asked = new AtomicInteger();
    KeySource wrong =
        Pkcs11.at(hsm.uri("key").replace("=main", "=other"))
            .withPin(() -> ("hunter" + asked.incrementAndGet()).toCharArray());
    KeystoreUnavailableException failure =
        assertThrows(KeystoreUnavailableException.class, () -> Vault.open(backend, wrong));
    assertEquals(Reason.DENIED, failure.reason(), failure::toString);
    assertEquals(1, asked.get());
    assertFalse(failure.getMessage().contains("hunter"));
  }

  @ParameterizedTest
  @CsvSource({
    "=main, =absent, 0 tokens",
    "libsofthsm2, absent, module-path",
    "/pin, /absent, does not exist"
  })
  void whatIsNotThereIsNamed(String part, String replacement, String words) {
    assertTrue(
        assertThrows(
                KeystoreUnavailableException.class,
                () ->
                    Vault.create(backend, KeySource.at(hsm.uri("key").replace(part, replacement))))
            .getMessage()
            .contains(words));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "token=t;object=o?module-path=/l&pin-value=hunter2",
        "token=t;object=o?module-path=/l%22%0Aslot=1",
        "token=t;serial=1;object=o?module-path=/l",
        "token=t",
        "token=t;object=cl%C3%A9?module-path=/l",
        "token=%hunter2"
      })
  void unsafeOrMalformedUriIsRefusedUnquoted(String rest) {
    assertFalse(
        assertThrows(IllegalArgumentException.class, () -> KeySource.at("pkcs11:" + rest))
            .getMessage()
            .contains("hu"));
  }
}
