package dev.cachette.keystore.windows;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.crypto.Argon2Cost;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.KeySource.Binding;
import dev.cachette.crypto.KeySource.Enrolment;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.keystore.OsKeystore;
import dev.cachette.keystore.platform.Timeouts;
import dev.cachette.keystore.windows.DataProtection.Result;
import dev.cachette.testkit.KeySourceContract;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/**
 * The real binding under Wine, whose blobs have its own name where those of Windows have the
 * provider's GUID.
 */
@EnabledIfSystemProperty(
    named = "cachette.wine",
    matches = "true",
    disabledReason = "WineTest runs it.")
class WineDpapiTest extends KeySourceContract {
  private static final byte[] GUID = HexFormat.of().parseHex("d08c9ddf0115d1118c7a00c04fc297eb");
  private static final byte[] WINE = "Wine Crypt32 ok\0".getBytes(US_ASCII);

  private record Relabelled(DataProtection real) implements DataProtection {
    @Override
    public Result protect(byte[] data, byte[] entropy, String description) {
      Result result = real.protect(data, entropy, description);
      return result.succeeded() ? Result.of(labelled(result.output(), GUID)) : result;
    }

    @Override
    public Result unprotect(byte[] blob, byte[] entropy) {
      return real.unprotect(labelled(blob, WINE), entropy);
    }

    private static byte[] labelled(byte[] blob, byte[] label) {
      return ByteBuffer.wrap(blob.clone()).put(4, label).array();
    }
  }

  @Override
  protected KeySource newSource() {
    Dpapi dpapi =
        new Dpapi(
            () -> new Relabelled(new Crypt32Binding()),
            new Timeouts(Duration.ofMinutes(1), Duration.ofMinutes(1)));
    return new KeySource() {
      @Override
      public String kind() {
        return dpapi.kind();
      }

      @Override
      public Enrolment enrol(Binding slot) {
        return dpapi.enrol(slot, "contract");
      }

      @Override
      public byte[] recover(Binding slot, byte[] hint) {
        return dpapi.recover(slot, hint);
      }

      @Override
      public Argon2Cost cost() {
        return Argon2Cost.MINIMUM;
      }
    };
  }

  @Test
  void winesOwnBlobsAreRefused() {
    assertTrue(
        assertThrows(
                KeystoreUnavailableException.class,
                OsKeystore.forApp("mail").withTimeout(Duration.ofMinutes(1))::check)
            .getMessage()
            .contains("scope"));
  }
}
