package dev.cachette.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.CachePolicy;
import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.VaultBuilder;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeyFile;
import dev.cachette.error.CachetteException;
import dev.cachette.lock.Locker;
import dev.cachette.postgres.Postgres;
import dev.cachette.redis.Redis;
import dev.cachette.refresh.Loaded;
import dev.cachette.refresh.Refresher;
import dev.cachette.sqlite.Sqlite;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** A program written against the released API. It answers each line of its input with one line. */
final class Peer {
  private static final Item<String> TEXT = Item.of("text", String.class);
  private static final Item<String> TOKEN = Item.of("token", String.class);
  private static final Item<Integer> COUNT = Item.of("count", Integer.class);
  private static final Item<Grant> GRANT = Item.of("grant", Grant.class);
  private static final Duration HOUR = Duration.ofHours(1);

  record Grant(String token, Instant until) {
    public boolean isExpired() {
      return until.isBefore(Instant.now());
    }
  }

  private final Vault vault;
  private final Storage storage;
  private final Refresher<String> tokens;
  private final BlockingQueue<String> heard = new LinkedBlockingQueue<>();
  private final Deque<Locker.Held> locks = new ArrayDeque<>();

  private Peer(Vault vault, Path issuer) {
    this.vault = vault;
    storage = vault.namespace("main");
    storage.watch(TEXT, change -> heard.add(change.newValue().orElse("absent")));
    tokens = Refresher.of(storage, TOKEN, previous -> trade(issuer, previous.orElse("t")));
  }

  /** Takes an address, a key file, and a folder that stands for the issuer. */
  public static void main(String[] arguments) throws IOException, InterruptedException {
    try (Vault vault =
        Vault.builder(backend(arguments[0]))
            .cache(CachePolicy.ofBytes(1 << 20).maxAge(HOUR))
            .openOrCreate(KeyFile.at(Path.of(arguments[1])))) {
      Peer peer = new Peer(vault, Path.of(arguments[2]));
      System.out.println(
          Stream.of(VaultBuilder.class.getMethods())
                  .anyMatch(method -> method.getName().equals("witness"))
              ? "current"
              : "released");
      BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        try {
          System.out.println(peer.answer(line.split(" ", -1)));
        } catch (CachetteException e) {
          System.out.println(e.getClass().getSimpleName());
        }
      }
    }
  }

  private static Backend backend(String address) {
    if (address.startsWith("postgresql://")) {
      return Postgres.at(address);
    }
    return address.startsWith("redis://") ? Redis.at(address) : Sqlite.at(Path.of(address));
  }

  /** Logs the token as spent, and answers once the test has made a file of its name. */
  private static Loaded<String> trade(Path issuer, String token) throws IOException {
    Files.writeString(
        issuer.resolve("spent"),
        token + "\n",
        StandardOpenOption.CREATE,
        StandardOpenOption.APPEND);
    while (!Files.exists(issuer.resolve(token))) {
      LockSupport.parkNanos(10_000_000);
    }
    return Loaded.of(token + "+", HOUR);
  }

  private Object answer(String[] words) throws InterruptedException {
    return switch (words[0]) {
      case "get" -> storage.get(TEXT).orElse("absent");
      case "heard" -> heard.take();
      case "hits" -> vault.cache().orElseThrow().hits();
      case "counts" ->
          Stream.of(storage, vault.bucket("main"))
              .map(scope -> scope.getAll(List.of(COUNT)).get(COUNT).orElse(0))
              .toList();
      case "refresh" -> tokens.refresh(words[1]).orElse("absent");
      case "grant" -> storage.getAll(List.of(GRANT)).get(GRANT).orElseThrow().token();
      case "lock" -> Locker.of(vault).acquire("lock", Duration.ZERO).map(locks::add).isPresent();
      case "verify" -> vault.maintenance().verify().damaged() + " " + vault.keys().epoch();
      default -> change(words);
    };
  }

  private String change(String[] words) {
    switch (words[0]) {
      case "set" -> storage.set(TEXT, words[1], HOUR);
      case "remove" -> storage.remove(TEXT);
      case "set-grant" -> storage.set(GRANT, new Grant(words[1], Instant.EPOCH));
      case "copy" -> vault.maintenance().copyTo(backend(words[1]));
      case "rotate" -> vault.keys().rotate();
      case "unlock" -> locks.pop().close();
      case "count" -> {
        for (int round = 0; round < 50; round++) {
          storage.update(COUNT, count -> count.orElse(0) + 1);
          vault.bucket("main").update(COUNT, count -> count.orElse(0) + 1);
        }
      }
      default -> throw new IllegalArgumentException(words[0]);
    }
    return "ok";
  }
}
