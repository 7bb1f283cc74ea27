package dev.cachette.crypto.keyring;

import static dev.cachette.crypto.Fixtures.VAULT;
import static dev.cachette.crypto.Fixtures.filled;
import static dev.cachette.crypto.keyring.Headers.commit;
import static dev.cachette.crypto.keyring.Headers.enrol;
import static dev.cachette.crypto.keyring.Headers.first;
import static dev.cachette.crypto.keyring.Headers.forged;
import static dev.cachette.crypto.keyring.Headers.id;
import static dev.cachette.crypto.keyring.Headers.secrets;
import static dev.cachette.crypto.keyring.Headers.slot;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.crypto.RecoveryKey;
import dev.cachette.crypto.primitive.Hpke;
import dev.cachette.error.DamagedException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** A guest has put a public key of their own in the place of a slot that is seldom used. */
class PlantedRecipientTest {
  private static final byte[] GUESTS_SEED = filled(32, 7);

  private final NewSlot ownerSlot = slot();
  private final NewSlot seldomUsed = slot();
  private final NewSlot guestSlot = slot();
  private final RecoveryKey nextKey = RecoveryKey.generate();
  private final Keyring owner;
  private final HeaderSecrets guestKnows;

  PlantedRecipientTest() {
    byte[] first = first(ownerSlot, seldomUsed, guestSlot);
    Keyring guest = Keyring.unlock(first, guestSlot);
    guestKnows = secrets(guest);
    guestKnows
        .recipients()
        .computeIfPresent(
            id(seldomUsed),
            (slot, real) -> new Recipient(new Hpke().publicKey(GUESTS_SEED), real.psk()));
    owner = Keyring.unlock(guestKnows.seal(guest.header()), ownerSlot);
  }

  /** Tries the planted private key, with every PSK that the guest saw, on every slot. */
  private Optional<HeaderSecrets> guestOpens(byte[] header) {
    Header.StoredHeader stored = Header.parse(header);
    return stored.header().slots().stream()
        .flatMap(
            slot ->
                guestKnows.recipients().values().stream()
                    .map(
                        known ->
                            new Hpke()
                                .open(
                                    GUESTS_SEED,
                                    Recipient.context(
                                        known.psk(), VAULT, slot.id(), stored.header().epoch()),
                                    slot.wrappedKey())))
        .filter(Objects::nonNull)
        .findAny()
        .map(epochKey -> HeaderSecrets.open(stored, epochKey));
  }

  @Test
  void replacingSlotsOneAtATimeShowsTheGuestANewPskWithWhichTheyForgeAHeader() {
    assertTrue(guestOpens(commit(owner, revision -> revision.remove(id(guestSlot)))).isPresent());
    NewSlot next = enrol(nextKey);
    HeaderSecrets read =
        guestOpens(commit(owner, revision -> revision.replace(id(ownerSlot), next))).orElseThrow();
    commit(owner, revision -> revision.remove(id(seldomUsed)));

    Keyring fooled =
        Keyring.unlock(forged(owner.header(), 99, owner.header().epoch(), read), List.of(nextKey));
    assertArrayEquals(filled(32, 66), secrets(fooled).currentKey());
  }

  @Test
  void replacingAllSlotsAtOnceShowsTheGuestNothing() {
    int before = owner.header().epoch();
    NewSlot next = enrol(nextKey);
    assertEquals(
        Optional.empty(),
        guestOpens(commit(owner, revision -> revision.replaceAll(List.of(next)))));
    assertEquals(before + 1, owner.header().epoch());

    for (Recipient known : List.copyOf(guestKnows.recipients().values())) {
      guestKnows
          .recipients()
          .put(id(next), new Recipient(next.keys().recipient().publicKey(), known.psk()));
      byte[] forgery = forged(owner.header(), 99, owner.header().epoch(), guestKnows);
      assertThrows(DamagedException.class, () -> Keyring.unlock(forgery, List.of(nextKey)));
    }
  }
}
