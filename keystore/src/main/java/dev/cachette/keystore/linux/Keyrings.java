package dev.cachette.keystore.linux;

import dev.cachette.keystore.platform.KeystoreErrors;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.freedesktop.dbus.DBusPath;
import org.freedesktop.dbus.types.Variant;

/** The service's collections: which one takes new entries, and what their locks may hide. */
final class Keyrings {
  private static final String SESSION = "/org/freedesktop/secrets/collection/session";

  private final SessionBus bus;

  Keyrings(SessionBus bus) {
    this.bus = bus;
  }

  /**
   * Returns the default collection, else the login one, else the first. Never the session
   * collection, which is lost at logout.
   */
  Optional<String> home() {
    List<String> candidates = new ArrayList<>(List.of(alias("default"), alias("login")));
    candidates.addAll(all());
    candidates.removeAll(List.of(SessionBus.NONE, SESSION, alias("session")));
    // An alias can outlive its collection.
    return candidates.stream()
        .filter(path -> !lock(path).failedWith("NoSuchObject", "UnknownObject", "UnknownMethod"))
        .findFirst();
  }

  /** Makes a default collection, for which the service asks the person to choose a password. */
  String create() {
    DbusReply created =
        bus.callService(
            "CreateCollection",
            "a{sv}s",
            Map.of("org.freedesktop.Secret.Collection.Label", new Variant<>("Default keyring")),
            "default");
    return created.path(1).equals(SessionBus.NONE)
        ? created.path(0)
        : bus.prompt(created.path(1)).path(1);
  }

  /** Returns the items that match, unlocked. None means that there certainly are none. */
  List<String> find(Map<String, String> attributes) {
    // KeePassXC would otherwise prompt inside the search, where the shorter timeout applies.
    if (all().stream().allMatch(this::isLocked)) {
      home().ifPresent(this::unlockIfLocked);
    }
    List<String> items = search(attributes);
    if (!items.isEmpty()) {
      return items;
    }
    // Some services hide what a locked collection holds. Only ours is worth a prompt.
    home().ifPresent(this::unlockIfLocked);
    List<String> locked = new ArrayList<>(lockedOnes());
    items = search(attributes);
    if (items.isEmpty()) {
      locked.addAll(lockedOnes());
      if (!locked.isEmpty()) {
        throw KeystoreErrors.unavailable(
            "The key is in no unlocked keyring, but "
                + locked.get(0)
                + " is locked and may hold it. Unlock that keyring and try again.");
      }
    }
    return items;
  }

  boolean isLocked(String collection) {
    return lock(collection).flag(0);
  }

  void unlockIfLocked(String collection) {
    if (isLocked(collection)) {
      unlock(List.of(collection));
    }
  }

  private List<String> search(Map<String, String> attributes) {
    DbusReply found = bus.callService("SearchItems", "a{ss}", attributes);
    List<String> items = new ArrayList<>(found.paths(0));
    List<String> locked = found.paths(1);
    if (!locked.isEmpty()) {
      unlock(locked);
      items.addAll(locked);
    }
    return items;
  }

  private void unlock(List<String> paths) {
    String prompt =
        bus.callService("Unlock", "ao", paths.stream().map(DBusPath::new).toList()).path(1);
    if (!prompt.equals(SessionBus.NONE)) {
      bus.prompt(prompt);
    }
  }

  private List<String> lockedOnes() {
    List<String> all = all();
    if (all.isEmpty()) {
      throw KeystoreErrors.unavailable(
          "The Secret Service has no keyring open. Open the one that holds the key, and try again.");
    }
    return all.stream().filter(this::isLocked).toList();
  }

  private List<String> all() {
    return bus.property("/org/freedesktop/secrets", "Service", "Collections").paths(0);
  }

  private DbusReply lock(String collection) {
    return bus.property(collection, "Collection", "Locked");
  }

  private String alias(String name) {
    DbusReply alias = bus.callService("ReadAlias", "s", name);
    return alias.failedWith("NotSupported", "NoSuchObject") ? SessionBus.NONE : alias.path(0);
  }
}
