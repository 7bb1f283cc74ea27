package dev.cachette.crypto.keyring;

import static dev.cachette.crypto.keyring.Headers.commit;
import static dev.cachette.crypto.keyring.Headers.first;
import static dev.cachette.crypto.keyring.Headers.secrets;
import static dev.cachette.crypto.keyring.Headers.slot;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.crypto.RecoveryKey;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class CheckpointTest {
  private final RecoveryKey key = RecoveryKey.generate();
  private final byte[] first = first(Headers.enrol(key));
  private final Keyring ahead = Keyring.unlock(first, List.of(key));
  private final Keyring behind = Keyring.unlock(first, List.of(key));

  @Test
  void holdsTheHashOfItsOwnEpochsLink() throws NoSuchAlgorithmException {
    commit(ahead, HeaderRevision::startEpoch);
    byte[] link = Arrays.copyOfRange(secrets(ahead).links(), 16, 32);
    assertEquals(
        HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(link)),
        ahead.checkpoint().linkHash());
  }

  @Test
  void isReachedByItsOwnHeaderAndLaterOnesOfItsVaultOnly() {
    Checkpoint start = ahead.checkpoint();
    assertTrue(behind.hasReached(start));
    commit(ahead, revision -> revision.add(slot()));
    assertFalse(behind.hasReached(ahead.checkpoint()));
    commit(ahead, HeaderRevision::startEpoch);
    assertTrue(ahead.hasReached(start));
    assertFalse(ahead.hasReached(new Checkpoint(new UUID(7, 7), 1, 1, start.linkHash())));
    assertFalse(behind.hasReached(new Checkpoint(start.vaultId(), 1, 2, start.linkHash())));
  }

  @Test
  void keyringStaysAsItIsWhenAHeaderForksBeforeTheCheckpoint() {
    Checkpoint start = behind.checkpoint();
    byte[] fork = Keyring.unlock(first, List.of(key)).propose(HeaderRevision::startEpoch);
    byte[] genuine = commit(ahead, HeaderRevision::startEpoch);
    assertFalse(behind.follow(fork, ahead.checkpoint()));
    assertEquals(start, behind.checkpoint());
    assertTrue(behind.follow(genuine, ahead.checkpoint()));
    assertEquals(ahead.checkpoint(), behind.checkpoint());
  }
}
