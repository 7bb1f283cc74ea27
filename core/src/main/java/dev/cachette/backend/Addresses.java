package dev.cachette.backend;

import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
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
          "redis",
          "mysql",
          "mysql",
          "mariadb",
          "mysql",
          "s3",
          "aws");

  private Addresses() {}

  static Backend resolve(String address) {
    if (address.isEmpty()) {
      throw new IllegalArgumentException("The vault's address is empty. Give a path or a URL.");
    }
    Matcher start = SCHEME.matcher(address);
    String scheme = start.lookingAt() ? start.group(1).toLowerCase(Locale.ROOT) : "";
    if (!scheme.isEmpty() && isExistingPath(address)) {
      scheme = "";
    } else if (scheme.equals("file")) {
      return Backend.file(fileOf(address));
    } else if (scheme.equals("classpath")) {
      return Backend.inObject(
          new ResourceObject(
              requireNonNullElse(
                  Thread.currentThread().getContextClassLoader(), Addresses.class.getClassLoader()),
              address.replaceFirst("[^:]*:/?", "")),
          Duration.ofHours(1));
    }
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

  /** A SQLite vault may have been made under such a name before its start was a scheme. */
  private static boolean isExistingPath(String address) {
    return !address.contains("://") && new File(address).isFile();
  }

  private static Path fileOf(String address) {
    try {
      String rest = address.substring("file:".length());
      if (!rest.isEmpty()) {
        return rest.startsWith("//") ? Path.of(URI.create(address)) : Path.of(rest);
      }
    } catch (IllegalArgumentException quotesItsInput) {
      // It is refused below.
    }
    throw new IllegalArgumentException(
        "After file: comes a path, as in file:secrets.vault or file:///etc/app/secrets.vault.");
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
