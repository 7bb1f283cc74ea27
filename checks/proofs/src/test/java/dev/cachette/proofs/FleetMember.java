package dev.cachette.proofs;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.CachePolicy;
import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeyFile;
import dev.cachette.leader.Election;
import dev.cachette.lock.Locker;
import dev.cachette.refresh.Loaded;
import dev.cachette.refresh.Refresher;
import dev.cachette.testkit.ManualClock;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Collections;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** One process of a fleet, which does what each line of its input says. */
final class FleetMember {
  static final Item<String> TOKEN = Item.of("token", String.class);
  static final Duration LIFETIME = Duration.ofHours(1);

  private FleetMember() {}

  /** Takes an address, a key file, and a folder that stands for the issuer. */
  public static void main(String[] arguments) throws Exception {
    ManualClock clock = new ManualClock();
    ExecutorService threads = Executors.newCachedThreadPool();
    try (Vault vault =
        Vault.builder(Backend.at(arguments[0]))
            .clock(clock)
            .cache(CachePolicy.ofBytes(1 << 20))
            .open(KeyFile.at(Path.of(arguments[1])))) {
      Storage storage = vault.namespace("auth");
      Refresher<String> tokens =
          Refresher.builder(
                  storage, TOKEN, previous -> issue(Path.of(arguments[2]), previous.orElseThrow()))
              .ahead(0)
              .start();
      System.out.println("ready");
      BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        switch (line) {
          case "expire" -> {
            clock.advance(LIFETIME);
            Set<String> seen = new TreeSet<>();
            for (Future<String> got :
                threads.invokeAll(
                    Collections.nCopies(40, (Callable<String>) () -> tokens.get().orElseThrow()))) {
              seen.add(got.get());
            }
            System.out.println(seen);
          }
          case "hang" -> {
            clock.advance(LIFETIME);
            Future<?> unused =
                threads.submit(
                    Refresher.builder(storage, TOKEN, previous -> hang("loading"))
                            .ahead(0)
                            .lease(Duration.ofSeconds(1))
                            .start()
                        ::get);
          }
          case "lead and hang" ->
              Election.builder(vault, "jobs")
                  .locker(Locker.of(vault, Duration.ofSeconds(2)))
                  .handle("work", (task, stopping) -> hang("running"))
                  .join();
          default ->
              Election.builder(vault, "jobs")
                  .handle(
                      "work", (task, stopping) -> Files.writeString(Path.of(task.payload()), ""))
                  .join();
        }
      }
    } finally {
      threads.shutdown();
    }
  }

  /** Logs each token that is traded, so that a second use shows. */
  private static Loaded<String> issue(Path issuer, String previous) throws IOException {
    Files.writeString(
        issuer.resolve("used"),
        previous + "\n",
        StandardOpenOption.CREATE,
        StandardOpenOption.APPEND);
    return Loaded.of(previous + "+", LIFETIME);
  }

  private static Loaded<String> hang(String message) throws InterruptedException {
    System.out.println(message);
    new CountDownLatch(1).await();
    throw new AssertionError();
  }
}
