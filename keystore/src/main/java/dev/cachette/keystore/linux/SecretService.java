package dev.cachette.keystore.linux;

import dev.cachette.crypto.KeySource.Binding;
import dev.cachette.crypto.KeySource.Enrolment;
import dev.cachette.crypto.primitive.Randomness;
import dev.cachette.crypto.primitive.Wipe;
import dev.cachette.keystore.platform.HexSecret;
import dev.cachette.keystore.platform.KeystoreErrors;
import dev.cachette.keystore.platform.PlatformKeystore;
import dev.cachette.keystore.platform.Timeouts;
import java.util.List;
import java.util.Map;
import org.freedesktop.dbus.types.Variant;

/** Keeps each slot's secret as one item, found by the vault and slot ids. The hint is not used. */
public final class SecretService implements PlatformKeystore {
  private final Map<String, String> environment;
  private final Timeouts timeouts;

  public SecretService(Map<String, String> environment, Timeouts timeouts) {
    this.environment = environment;
    this.timeouts = timeouts;
  }

  @Override
  public String kind() {
    return "secret-service";
  }

  @Override
  public String name() {
    return "Secret Service";
  }

  @Override
  public String check() {
    try (SessionBus bus = SessionBus.connect(environment, timeouts)) {
      String transport = TransferSession.open(bus).encrypted() ? "encrypted" : "unencrypted";
      Keyrings keyrings = new Keyrings(bus);
      String state =
          keyrings
              .home()
              .map(home -> keyrings.isLocked(home) ? "locked, so it will prompt" : "unlocked")
              .orElse("no keyring yet, so it will prompt to make one");
      return state + "; " + transport + " transport";
    }
  }

  @Override
  public Enrolment enrol(Binding slot, String label) {
    byte[] secret = Randomness.bytes(SECRET_LENGTH);
    byte[] text = HexSecret.encode(secret);
    try (SessionBus bus = SessionBus.connect(environment, timeouts)) {
      TransferSession session = TransferSession.open(bus);
      Keyrings keyrings = new Keyrings(bus);
      String home = keyrings.home().orElseGet(keyrings::create);
      keyrings.unlockIfLocked(home);
      Map<String, Variant<?>> properties =
          Map.of(
              "org.freedesktop.Secret.Item.Label",
              new Variant<>(label),
              "org.freedesktop.Secret.Item.Attributes",
              new Variant<>(attributes(slot), "a{ss}"));
      DbusReply created =
          bus.call(
              home,
              "Collection",
              "CreateItem",
              "a{sv}(oayays)b",
              properties,
              session.wrap(text),
              false);
      confirm(bus, created.path(1));
      KWalletSync.save(bus, home);
      return new Enrolment(secret.clone(), new byte[0]);
    } finally {
      Wipe.bytes(secret);
      Wipe.bytes(text);
    }
  }

  @Override
  public byte[] recover(Binding slot, byte[] hint) {
    try (SessionBus bus = SessionBus.connect(environment, timeouts)) {
      TransferSession session = TransferSession.open(bus);
      List<String> items = new Keyrings(bus).find(attributes(slot));
      if (items.isEmpty()) {
        throw KeystoreErrors.missing("the Secret Service", slot);
      }
      DbusReply secret = bus.call(items.get(0), "Item", "GetSecret", "o", session.path()).struct(0);
      return HexSecret.decode(session.unwrap(secret), slot);
    }
  }

  @Override
  public void discard(Binding slot) {
    try (SessionBus bus = SessionBus.connect(environment, timeouts)) {
      for (String item : new Keyrings(bus).find(attributes(slot))) {
        DbusReply deleted = bus.call(item, "Item", "Delete", null);
        if (!deleted.failedWith("NoSuchObject", "UnknownObject")) {
          confirm(bus, deleted.path(0));
        }
      }
    }
  }

  private static void confirm(SessionBus bus, String prompt) {
    if (!prompt.equals(SessionBus.NONE)) {
      bus.prompt(prompt);
    }
  }

  private static Map<String, String> attributes(Binding slot) {
    return Map.of(
        "xdg:schema",
        "dev.cachette.Slot",
        "vault",
        slot.vaultId().toString(),
        "slot",
        slot.slotId());
  }
}
