package dev.cachette.crypto.keyring;

import static dev.cachette.crypto.Fixtures.*;
import static dev.cachette.crypto.keyring.Headers.*;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.cachette.crypto.RecoveryKey;
import dev.cachette.crypto.envelope.DataKey;
import dev.cachette.crypto.envelope.Envelope;
import dev.cachette.crypto.primitive.Hmac;
import dev.cachette.crypto.wire.Extensions;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.error.DamagedException;
import dev.cachette.error.InvalidValueException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.error.SlotRevokedException;
import dev.cachette.error.WrongSecretException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class KeyringTest {
  private static final byte[] ID = utf8("record");
  private static final byte[] VALUE = utf8("value");

  private final RecoveryKey ownerKey = RecoveryKey.generate();
  private final RecoveryKey guestKey = RecoveryKey.generate();
  private final NewSlot ownerSlot = enrol(ownerKey);
  private final NewSlot guestSlot = enrol(guestKey);
  private final byte[] first = first(ownerSlot, guestSlot);
  private final Keyring owner = Keyring.unlock(first, List.of(ownerKey));
  private final Keyring guest = Keyring.unlock(first, List.of(guestKey));

  private byte[] removeGuest() {
    return commit(owner, revision -> revision.remove(id(guestSlot)));
  }

  private void assertRefused(String words, byte[] header) {
    Header before = owner.header();
    byte[] envelope = owner.seal(ID, VALUE);
    assertFails(DamagedException.class, words, () -> owner.follow(header));
    assertSame(before, owner.header());
    assertArrayEquals(VALUE, owner.open(ID, envelope));
    assertEquals(before.epoch(), Envelope.epoch(owner.seal(ID, VALUE)));
  }

  @Test
  void everySlotOpensTheSameRecordsAndNames() {
    assertEquals(id(guestSlot), guest.slotId());
    assertArrayEquals(VALUE, guest.open(ID, owner.seal(ID, VALUE)));
    assertNull(guest.open(VALUE, owner.seal(ID, VALUE)));
    assertArrayEquals(new Hmac(secrets(owner).nameKey()).of(ID), guest.blind(ID));
  }

  @Test
  void twoVaultsShareNoKeyEvenWithTheSameIdAndSlot() {
    Keyring other = Keyring.unlock(first(ownerSlot), ownerSlot);
    assertNull(other.open(ID, owner.seal(ID, VALUE)));
    assertFalse(Arrays.equals(owner.blind(ID), other.blind(ID)));
  }

  @Test
  void aKeyringCatchesUpOverSeveralEpochsAndKeepsOldRecordsAndNames() {
    byte[] old = guest.seal(ID, VALUE);
    byte[] name = guest.blind(ID);
    commit(owner, HeaderRevision::startEpoch);
    guest.follow(commit(owner, HeaderRevision::startEpoch));
    assertEquals(3, guest.header().generation());
    assertEquals(3, Envelope.epoch(guest.seal(ID, VALUE)));
    assertArrayEquals(VALUE, guest.open(ID, old));
    assertArrayEquals(name, guest.blind(ID));
  }

  @Test
  void droppingEpochsForgetsOlderKeysButNeverTheOneInUse() {
    byte[] oldest = owner.seal(ID, VALUE);
    commit(owner, HeaderRevision::startEpoch);
    byte[] current = owner.seal(ID, VALUE);
    commit(owner, revision -> revision.dropEpochsBelow(1));
    assertEquals(1, owner.oldestEpoch());
    guest.follow(
        commit(
            owner,
            revision -> {
              revision.startEpoch();
              revision.dropEpochsBelow(99);
            }));
    assertEquals(2, guest.oldestEpoch());
    assertNull(guest.open(ID, oldest));
    assertArrayEquals(VALUE, guest.open(ID, current));
  }

  @Test
  void aRemovedHolderWithTheOldHeaderOpensNothingWrittenLater() {
    byte[] next = removeGuest();
    byte[] envelope = owner.seal(ID, VALUE);
    Keyring saved = Keyring.unlock(first, List.of(guestKey));
    assertNull(saved.open(ID, envelope));
    byte[] bound = new WireWriter().id(VAULT).bytes(ID).finish();
    assertArrayEquals(
        VALUE, DataKey.of(envelope, VAULT, 2, secrets(owner).currentKey()).open(envelope, bound));
    assertNull(DataKey.of(envelope, VAULT, 2, secrets(saved).currentKey()).open(envelope, bound));
    assertNull(guestSlot.keys().unwrap(owner.header().slots().get(0), 2));
    assertThrows(SlotRevokedException.class, () -> saved.follow(next));
    assertThrows(SlotRevokedException.class, () -> Keyring.unlock(next, guestSlot));
    assertThrows(WrongSecretException.class, () -> Keyring.unlock(next, List.of(guestKey)));
  }

  @Test
  void aRemovedHoldersForgeryIsRefusedByAnOpenVaultThoughNotByAFreshOpen() {
    removeGuest();
    byte[] later = forged(owner.header(), 9, 3, secrets(guest));
    assertRefused("does not continue", later);
    assertRefused("fails authentication", forged(owner.header(), 9, 2, secrets(guest)));
    assertRefused("does not continue", secrets(guest).seal(header(9, 1, guest.header().slots())));
    assertEquals(3, Keyring.unlock(later, ownerSlot).header().epoch());
  }

  @Test
  void anOutsiderWhoKnowsThePublicKeyCannotPlantAnEpochKey() {
    Recipient guessed = new Recipient(ownerSlot.keys().recipient().publicKey(), filled(32, 1));
    HeaderSecrets known =
        new HeaderSecrets(
            filled(32, 2),
            new TreeMap<>(),
            new byte[0],
            Map.of(id(ownerSlot), guessed, id(guestSlot), guessed),
            Extensions.NONE);
    byte[] planted = forged(owner.header(), 2, 2, known);
    assertRefused("does not unwrap", planted);
    assertFails(
        DamagedException.class,
        "does not unwrap",
        () -> Keyring.unlock(planted, List.of(ownerKey)));
  }

  @Test
  void aSuccessorMustKeepTheNameKey() {
    HeaderSecrets known = secrets(guest);
    assertRefused(
        "does not continue",
        forged(
            owner.header(),
            2,
            2,
            new HeaderSecrets(
                filled(32, 2),
                known.epochKeys(),
                known.links(),
                known.recipients(),
                Extensions.NONE)));
    owner.follow(forged(owner.header(), 2, 2, known));
    assertEquals(2, owner.header().epoch());
  }

  @Test
  void anOlderForkedOrForeignHeaderIsRefusedAndTheSameOneAccepted() {
    byte[] fork = guest.propose(revision -> revision.add(slot()));
    byte[] second = commit(owner, revision -> revision.add(slot()));
    assertRefused("rolled back", first);
    assertRefused("does not continue", fork);
    UUID other = new UUID(3, 4);
    assertRefused(
        "another vault", Keyring.firstHeader(other, List.of(NewSlot.enrol(ownerKey, other, 0))));
    owner.follow(second);
    assertEquals(2, owner.header().generation());
  }

  @Test
  void anAddedSlotOpensOldRecordsAndStartsNoEpoch() {
    byte[] envelope = owner.seal(ID, VALUE);
    NewSlot added = slot();
    Keyring opened = Keyring.unlock(owner.propose(revision -> revision.add(added)), added);
    assertEquals(1, opened.header().epoch());
    assertArrayEquals(VALUE, opened.open(ID, envelope));
    assertArrayEquals(
        owner.header().slots().get(0).wrappedKey(), opened.header().slots().get(0).wrappedKey());
    assertEquals(2, owner.header().slots().size());
  }

  @Test
  void addingASlotThatIsAlreadyThereLeavesItWorking() {
    byte[] next = commit(owner, revision -> revision.add(guestSlot));
    assertEquals(2, Keyring.unlock(next, List.of(guestKey)).header().slots().size());
  }

  @Test
  void aSlotThatIsClosedOrOfAnotherVaultGetsNoKey() {
    NewSlot foreign = NewSlot.enrol(guestKey, new UUID(3, 4), 0);
    assertThrows(
        IllegalArgumentException.class, () -> owner.propose(revision -> revision.add(foreign)));
    NewSlot closed = slot();
    assertThrows(
        IllegalStateException.class,
        () ->
            owner.propose(
                revision -> {
                  revision.add(closed);
                  closed.close();
                }));
    assertThrows(IllegalStateException.class, () -> first(closed));
    assertThrows(IllegalStateException.class, () -> Keyring.unlock(first, closed));
  }

  @Test
  void anEditThatWipesItsOwnKeysYieldsNoHeader() {
    assertThrows(IllegalStateException.class, () -> owner.propose(revision -> owner.follow(first)));
    assertThrows(IllegalStateException.class, () -> owner.propose(revision -> owner.close()));
  }

  @Test
  void aVaultHasOneToThirtyTwoSlots() {
    assertFails(
        InvalidValueException.class,
        "no slot with that id",
        () -> owner.propose(revision -> revision.remove("x")));
    removeGuest();
    assertFails(
        InvalidValueException.class,
        "last slot",
        () -> owner.propose(revision -> revision.remove(id(ownerSlot))));
    commit(owner, revision -> IntStream.range(0, 31).forEach(i -> revision.add(slot())));
    assertThrows(
        LimitExceededException.class, () -> owner.propose(revision -> revision.add(slot())));
    commit(owner, revision -> revision.replace(id(ownerSlot), slot()));
    assertEquals(32, owner.header().slots().size());
  }

  @Test
  void replacingItsOwnSlotMovesAKeyringToTheNewOneAndWipesTheOld() {
    SlotKeys old = (SlotKeys) inside(owner, "credentials", List.class).get(0);
    NewSlot next = slot();
    byte[] header = owner.propose(revision -> revision.replace(id(ownerSlot), next));
    next.close();
    owner.follow(first);
    assertEquals(id(ownerSlot), owner.slotId());
    assertWipes(() -> owner.follow(header), old.psk(), old.keyPairSeed());
    assertEquals(1, inside(owner, "credentials", List.class).size());
    assertEquals(id(next), owner.slotId());
    assertThrows(WrongSecretException.class, () -> Keyring.unlock(header, List.of(ownerKey)));
    guest.follow(header);
    owner.follow(commit(guest, HeaderRevision::startEpoch));
    assertArrayEquals(VALUE, owner.open(ID, guest.seal(ID, VALUE)));
  }

  @Test
  void aKeyringOutlastsRemovingItsOwnSlotDespiteALaterProposalUntilAnotherStartsAnEpoch() {
    byte[] removal = owner.propose(revision -> revision.remove(id(ownerSlot)));
    owner.propose(HeaderRevision::startEpoch);
    List<?> proposed = inside(owner, "proposedKeys", List.class);
    assertWipes(() -> owner.follow(removal), proposed.toArray(new byte[0][]));
    assertEquals(List.of(), proposed);
    guest.follow(removal);
    assertArrayEquals(VALUE, guest.open(ID, owner.seal(ID, VALUE)));
    assertEquals(id(ownerSlot), owner.slotId());
    owner.propose(HeaderRevision::startEpoch);
    assertThrows(
        SlotRevokedException.class, () -> owner.follow(guest.propose(HeaderRevision::startEpoch)));
  }

  @Test
  void followingWipesTheKeysItLeaves() {
    HeaderSecrets old = secrets(owner);
    assertWipes(this::removeGuest, old.nameKey(), old.currentKey(), old.links());
  }

  @Test
  void closingWipesEveryKeyAndRefusesUse() {
    owner.seal(ID, VALUE);
    owner.blind(ID);
    owner.propose(HeaderRevision::startEpoch);
    HeaderSecrets secrets = secrets(owner);
    SlotKeys keys = (SlotKeys) inside(owner, "credentials", List.class).get(0);
    Hmac names;
    byte[] dataKey;
    try (CipherPool.Worker worker = inside(owner, "workers", CipherPool.class).borrow()) {
      names = worker.names();
      dataKey = inside(worker, "envelopes.writeKey.gcm.key.bytes", byte[].class);
    }
    assertWipes(
        owner::close,
        secrets.nameKey(),
        secrets.currentKey(),
        secrets.links(),
        secrets.recipients().get(id(guestSlot)).psk(),
        keys.psk(),
        keys.keyPairSeed(),
        dataKey,
        (byte[]) inside(owner, "proposedKeys", List.class).get(0));
    owner.close();
    assertThrows(IllegalStateException.class, () -> names.of(ID));
    for (Runnable use :
        List.<Runnable>of(
            () -> owner.seal(ID, VALUE),
            () -> owner.open(ID, VALUE),
            () -> owner.blind(ID),
            () -> owner.follow(first),
            () -> owner.propose(HeaderRevision::startEpoch),
            owner::oldestEpoch)) {
      assertFails(IllegalStateException.class, "closed", use::run);
    }
  }

  @Test
  void recordsSealedByManyThreadsWhileEpochsChangeAllOpen() throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(20);
    try {
      List<Future<List<byte[]>>> results = new ArrayList<>();
      for (int i = 0; i < 20; i++) {
        results.add(
            threads.submit(
                () ->
                    Stream.generate(() -> owner.seal(owner.blind(ID), VALUE)).limit(200).toList()));
      }
      for (int i = 0; i < 5; i++) {
        guest.follow(commit(owner, HeaderRevision::startEpoch));
      }
      for (Future<List<byte[]>> result : results) {
        for (byte[] envelope : result.get(1, TimeUnit.MINUTES)) {
          assertArrayEquals(VALUE, guest.open(guest.blind(ID), envelope));
        }
      }
    } finally {
      threads.shutdownNow();
    }
  }
}
