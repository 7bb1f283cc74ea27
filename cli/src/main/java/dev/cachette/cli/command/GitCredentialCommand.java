package dev.cachette.cli.command;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.cachette.Expiry;
import dev.cachette.Item;
import dev.cachette.Snapshot;
import dev.cachette.Storage;
import dev.cachette.StoredValue;
import dev.cachette.Vault;
import dev.cachette.backend.NoVaultException;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Shell;
import dev.cachette.crypto.wire.Utf8;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Keep git's passwords and OAuth tokens. Git runs this.",
      "They are in the namespace git, unless an option names another."
    },
    footer = "  git config --global credential.helper '!cachette git-credential'")
final class GitCredentialCommand extends Subcommand {
  private static final int LIMIT = 1 << 20;
  private static final String EXPIRY = "password_expiry_utc";
  private static final String REFRESH = "oauth_refresh_token";
  private static final List<String> KEPT = List.of("username", "password", EXPIRY, REFRESH);

  @Parameters(
      paramLabel = "OPERATION",
      description = "get, store or erase. Git may add others, which are ignored.")
  private String operation = "";

  /** A project's variable must not move git's passwords. */
  @Override
  String usualNamespace(Shell shell) {
    return "git";
  }

  @Override
  int run(Shell shell, VaultAccess access) {
    if (!List.of("get", "store", "erase").contains(operation)) {
      return Exit.DONE;
    }
    byte[] input = shell.read(LIMIT);
    if (input.length > LIMIT) {
      throw CommandFailure.badInput("Git's request is over 1 MiB.");
    }
    Map<String, String> request = attributes(input);
    if (!request.containsKey("protocol")
        || !(request.containsKey("host") || request.containsKey("path"))) {
      return Exit.DONE;
    }
    try {
      switch (operation) {
        case "get" -> get(request, shell, access);
        case "store" -> store(request, access);
        default -> erase(request, access);
      }
    } catch (NoVaultException nothingStoredYet) {
      return Exit.DONE;
    }
    return Exit.DONE;
  }

  /** Git's values are bytes, so each is taken as one character. */
  private static Map<String, String> attributes(byte[] bytes) {
    Map<String, String> found = new HashMap<>();
    Stream.of(new String(bytes, ISO_8859_1).split("\r?\n"))
        .takeWhile(line -> !line.isEmpty())
        .map(line -> line.split("=", 2))
        .filter(pair -> pair.length == 2)
        .forEach(pair -> found.put(pair[0], pair[1]));
    return found;
  }

  private static byte[] lines(Map<String, String> attributes) {
    return KEPT.stream()
        .filter(attributes::containsKey)
        .map(key -> key + "=" + attributes.get(key) + "\n")
        .collect(Collectors.joining())
        .getBytes(ISO_8859_1);
  }

  /** Each part is encoded, so that no host, path or user can pass for another. */
  private static String name(Map<String, String> request) {
    UnaryOperator<String> part =
        key -> URLEncoder.encode(request.getOrDefault(key, ""), ISO_8859_1);
    return part.apply("protocol")
        + "://"
        + part.apply("host").replace("%3A", ":")
        + "/"
        + part.apply("path").replace("%2F", "/")
        + " "
        + part.apply("username");
  }

  /** Returns the items that fit, newest first. Without a user's name, those are every user's. */
  private static List<Item<StoredValue>> matching(Map<String, String> request, Snapshot all) {
    String wanted = name(request);
    return all.names().stream()
        .filter(
            name -> request.containsKey("username") ? name.equals(wanted) : name.startsWith(wanted))
        .map(Item::raw)
        .sorted(
            Comparator.comparing((Item<StoredValue> item) -> all.written(item).orElseThrow())
                .reversed())
        .toList();
  }

  private static Optional<Instant> expiry(Map<String, String> credential) {
    return Optional.ofNullable(credential.get(EXPIRY))
        .filter(seconds -> seconds.matches("[1-9]\\d{0,14}"))
        .map(seconds -> Instant.ofEpochSecond(Long.parseLong(seconds)));
  }

  private void get(Map<String, String> request, Shell shell, VaultAccess access) {
    try (Vault vault = access.openReadOnly()) {
      Snapshot all = options.storageIn(vault).getAll();
      matching(request, all).stream()
          .findFirst()
          .flatMap(all::get)
          .map(stored -> attributes(stored.bytes()))
          .ifPresent(
              credential -> {
                // An older git would send an expired password. The next helper can still use the
                // refresh token.
                if (expiry(credential).filter(Instant.now()::isAfter).isPresent()) {
                  credential.keySet().removeAll(List.of("password", EXPIRY));
                }
                shell.out().write(lines(credential));
              });
    }
  }

  private void store(Map<String, String> request, VaultAccess access) {
    if (!request.containsKey("username") || !request.containsKey("password")) {
      return;
    }
    Item<StoredValue> item = Item.raw(name(request));
    try (Vault vault = access.openOrCreate()) {
      options
          .storageIn(vault)
          .transact(
              items -> {
                Map<String, String> old =
                    items.get(item).map(stored -> attributes(stored.bytes())).orElse(Map.of());
                // Git stores again after each use, and an older one leaves out what it does not
                // know.
                Map<String, String> next =
                    new HashMap<>(
                        Objects.equals(old.get("password"), request.get("password"))
                            ? old
                            : Map.of());
                next.putAll(request);
                byte[] bytes = lines(next);
                String text = Utf8.decode(bytes);
                if (!Arrays.equals(bytes, lines(old))) {
                  items.set(
                      item,
                      text == null ? StoredValue.ofBytes(bytes) : StoredValue.ofText(text),
                      expiry(next)
                          .filter(end -> !next.containsKey(REFRESH))
                          .map(Expiry::at)
                          .orElse(Expiry.NEVER));
                }
              });
    }
  }

  /** A password other than the one that was refused has been stored since, and stays. */
  private void erase(Map<String, String> request, VaultAccess access) {
    try (Vault vault = access.open()) {
      Storage storage = options.storageIn(vault);
      List<Item<StoredValue>> found = matching(request, storage.getAll());
      storage.transact(
          items ->
              found.stream()
                  .filter(
                      item ->
                          !request.containsKey("password")
                              || items
                                  .get(item)
                                  .filter(
                                      stored ->
                                          Objects.equals(
                                              request.get("password"),
                                              attributes(stored.bytes()).get("password")))
                                  .isPresent())
                  .forEach(items::remove));
    }
  }
}
