package dev.cachette.proofs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.Item;
import dev.cachette.Snapshot;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.RecordId;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.crypto.envelope.DataKey;
import dev.cachette.crypto.keyring.Header;
import dev.cachette.crypto.keyring.Keyring;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.error.CachetteException;
import dev.cachette.internals.VaultInternals;
import dev.cachette.record.RecordContent;
import dev.cachette.record.ScopeKind;
import dev.cachette.record.ScopeLayout;
import dev.cachette.testkit.ManualClock;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The parsers, each behind whatever checksum or seal would otherwise stop a fuzzer. Only a {@link
 * CachetteException} may come out of one.
 */
public enum FuzzTarget {
  HEADER {
    @Override
    void parse(byte[] input) {
      byte[] bytes = PlantedBackends.withChecksum(input);
      // A costly slot is legal, and would only make the run slow.
      if (Keyring.peek(bytes).slots().stream()
          .allMatch(slot -> slot.cost().memoryKiB() * slot.cost().passes() <= 256)) {
        Keyring.unlock(bytes, List.of(KNOWN_KEY)).close();
      }
    }

    @Override
    Stream<byte[]> seeds() {
      return fields("headers", "header")
          .map(header -> Arrays.copyOf(header, Math.max(0, header.length - 32)));
    }
  },

  HEADER_BODY {
    @Override
    void parse(byte[] input) {
      try (DataKey key = DataKey.fresh(KNOWN_HEADER.vaultId(), 1, KNOWN.bytes("epochKey"))) {
        byte[] header =
            new WireWriter().bytes(CLEAR_PART).bytes32(key.seal(input, CLEAR_PART)).finish();
        try (Keyring keyring =
            Keyring.unlock(PlantedBackends.withChecksum(header), List.of(KNOWN_KEY))) {
          keyring.follow(keyring.propose(revision -> revision.startEpoch()));
        }
      }
    }

    @Override
    Stream<byte[]> seeds() {
      byte[] header = KNOWN.bytes("header");
      byte[] sealed = Arrays.copyOfRange(header, CLEAR_PART.length + 4, header.length - 32);
      return Stream.of(
          DataKey.of(sealed, KNOWN_HEADER.vaultId(), 1, KNOWN.bytes("epochKey"))
              .open(sealed, CLEAR_PART));
    }
  },

  ENVELOPE {
    @Override
    void parse(byte[] input) {
      assertEquals(
          Arrays.equals(input, KNOWN.bytes("envelope")),
          KEYRING.open(KNOWN.bytes("recordId"), input) != null);
    }

    @Override
    Stream<byte[]> seeds() {
      return Stream.concat(fields("walkthrough", "envelope"), fields("envelopes", "envelope"));
    }
  },

  RECORD {
    @Override
    void parse(byte[] input) {
      byte[] written = RecordContent.decode(input).encode();
      assertArrayEquals(written, assertDoesNotThrow(() -> RecordContent.decode(written)).encode());
    }

    @Override
    Stream<byte[]> seeds() {
      return fields("plaintexts", "plaintext");
    }
  },

  /** A bucket's plaintext, sealed into a vault and used through the public API. */
  BUCKET {
    @Override
    void parse(byte[] input) {
      ScopeLayout layout = new ScopeLayout(ScopeKind.BUCKET, "auth");
      RecordId id = VaultInternals.context(VAULT).scope(layout).id("");
      PlantedBackends.put(VAULT.backend(), id, KEYRING.seal(id.bytes(), input));
      Storage bucket = VAULT.bucket(layout.name());
      Snapshot all = bucket.getAll();
      for (String name : all.names()) {
        tolerate(() -> all.expiry(Item.raw(name)));
        tolerate(() -> bucket.timeLeft(Item.raw(name)));
        tolerate(() -> all.get(Item.raw(name)));
        Stream.of(String.class, char[].class, Object.class, Instant.class)
            .forEach(type -> tolerate(() -> all.get(Item.of(name, type))));
      }
      // A write that is accepted must leave a bucket that can be read.
      bucket.set(TextItems.item("added"), "value");
      assertEquals(
          Optional.of("value"), assertDoesNotThrow(() -> bucket.get(TextItems.item("added"))));
    }

    @Override
    Stream<byte[]> seeds() {
      return RECORD.seeds();
    }
  },

  RECOVERY_KEY {
    @Override
    void parse(byte[] input) {
      char[] printed = RecoveryKey.parse(new String(input, UTF_8)).revealSecret();
      assertArrayEquals(
          printed, assertDoesNotThrow(() -> RecoveryKey.parse(new String(printed))).revealSecret());
    }

    @Override
    Stream<byte[]> seeds() {
      return FormatVector.in("secrets").stream()
          .filter(vector -> vector.json().has("text"))
          .map(vector -> vector.text("text").getBytes(UTF_8));
    }
  };

  private static final FormatVector KNOWN = FormatVector.in("walkthrough").get(0);
  private static final RecoveryKey KNOWN_KEY = RecoveryKey.parse(KNOWN.text("recoveryKey"));
  private static final Header KNOWN_HEADER = Keyring.peek(KNOWN.bytes("header"));

  /** That of a header with one recovery slot and no extensions. */
  private static final byte[] CLEAR_PART = Arrays.copyOf(KNOWN.bytes("header"), 220);

  private static final Keyring KEYRING = Keyring.unlock(KNOWN.bytes("header"), List.of(KNOWN_KEY));
  private static final Vault VAULT =
      Vault.builder(PlantedBackends.header(KNOWN.bytes("header")))
          .clock(new ManualClock(Instant.parse("2026-01-01T00:00:00Z")))
          .open(KNOWN_KEY);

  abstract void parse(byte[] input);

  abstract Stream<byte[]> seeds();

  /** Jazzer's entry point. */
  public static void fuzzerTestOneInput(byte[] input) {
    tolerate(() -> valueOf(System.getProperty("cachette.target")).parse(input));
  }

  /** Returns whether the call succeeded. */
  static boolean tolerate(Runnable call) {
    try {
      call.run();
      return true;
    } catch (CachetteException e) {
      return false;
    }
  }

  private static Stream<byte[]> fields(String file, String field) {
    return FormatVector.in(file).stream().map(vector -> vector.bytes(field));
  }
}
