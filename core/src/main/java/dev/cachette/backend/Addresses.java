package dev.cachette.backend;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the provider for an address. No message quotes the address, which may hold a password. */
final class Addresses {
  private static final Pattern SCHEME = Pattern.compile("(?i)((?:jdbc:)?[a-z][a-z0-9+.-]*):");

  /** The artifact that provides each of our own schemes. */
  private static final Map<String, String> ARTIFACTS =
      Map.of(
          "",
          "sqlite",
          "postgresql",
          "postgres",
          "postgres",
          "postgres",
          "jdbc:postgresql",
          "postgres",
          "redis",
          "redis",
          "rediss",
          "redis");

  private Addresses() {}

  static Backend resolve(String address) {
    if (address.isEmpty()) {
      throw new IllegalArgumentException("The vault's address is empty. Give a path or a URL.");
    }
    Matcher start = SCHEME.matcher(address);
    String scheme = start.lookingAt() ? start.group(1).toLowerCase(Locale.ROOT) : "";
    Map<String, BackendProvider> providers = providers();
    if (!providers.containsKey(scheme) && !ARTIFACTS.containsKey(scheme)) {
      scheme = "";
    }
    // A mistyped URL must never become a file that is named after its password.
    if (scheme.isEmpty()
        && (address.contains("://") || address.regionMatches(true, 0, "jdbc:", 0, 5))) {
      throw new IllegalArgumentException(
          "The vault's address is neither a SQLite file's path nor a URL of a known kind, such as postgresql://... or redis://...");
    }
    BackendProvider provider = providers.get(scheme);
    if (provider == null) {
      throw new IllegalArgumentException(
          "This kind of address needs the artifact dev.cachette:cachette-%s. Add it to the dependencies."
              .formatted(ARTIFACTS.get(scheme)));
    }
    return provider.at(address);
  }

  /** A container may show the providers only to the thread's class loader, or only to ours. */
  private static Map<String, BackendProvider> providers() {
    Map<String, BackendProvider> found = new HashMap<>();
    for (ServiceLoader<BackendProvider> loader :
        List.of(
            ServiceLoader.load(BackendProvider.class, Addresses.class.getClassLoader()),
            ServiceLoader.load(BackendProvider.class))) {
      loader.forEach(
          provider -> provider.schemes().forEach(scheme -> found.putIfAbsent(scheme, provider)));
    }
    return found;
  }
}
