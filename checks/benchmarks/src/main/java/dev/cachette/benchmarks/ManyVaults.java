package dev.cachette.benchmarks;

import static dev.cachette.benchmarks.SampleData.present;

import com.zaxxer.hikari.HikariDataSource;
import dev.cachette.CachePolicy;
import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.fixtures.RedisCluster;
import dev.cachette.fixtures.RedisServer;
import dev.cachette.postgres.Postgres;
import dev.cachette.redis.Redis;
import java.net.URI;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import redis.clients.jedis.Jedis;

/** A vault for each of many tenants. */
final class ManyVaults {
  private static final int VAULTS = 1000;
  private static final Item<String> TOKEN = Item.of("token", String.class);

  private ManyVaults() {}

  static void cached() {
    Figure.heading(
        "1,000 cached vaults",
        "Most connections",
        "Most threads",
        "Idle, of a core",
        "Misses over all, over one vault's",
        "Hits over all, over as many items of one");
    for (String way : List.of("postgres", "hikari", "lazy-redis")) {
      try (ChildProcess child =
          SampleData.child(
              "512m",
              ManyVaults.class,
              way,
              System.getProperty(
                  way.equals("lazy-redis") ? SampleData.LAZY_REDIS : SampleData.POSTGRES))) {
        Figure.row(way, child.finish().get(0));
      }
    }
  }

  public static void main(String[] arguments) throws Exception {
    String address = arguments[1];
    HikariDataSource pool = arguments[0].equals("hikari") ? SampleData.hikari(address) : null;
    List<Vault> vaults = new ArrayList<>();
    for (int n = 0; n < VAULTS; n++) {
      String name = arguments[0] + n;
      Vault vault =
          Vault.builder(
                  pool == null
                      ? Backend.at(address + "?vault=" + name)
                      : Postgres.using(pool).vault(name))
              .cache(CachePolicy.ofBytes(4 << 20))
              .create(RecoveryKey.generate());
      vault.namespace("main").set(TOKEN, SampleData.text(1024));
      vaults.add(vault);
    }
    List<Storage> storages = vaults.stream().map(vault -> vault.namespace("main")).toList();
    IntConsumer miss =
        n -> {
          vaults.get(n).cache().orElseThrow().invalidate(storages.get(n), TOKEN);
          present(storages.get(n).get(TOKEN));
        };
    Runnable crowd = () -> IntStream.range(0, VAULTS).forEach(miss);
    Stream.generate(() -> CompletableFuture.runAsync(crowd, task -> new Thread(task).start()))
        .limit(12)
        .toList()
        .forEach(CompletableFuture::join);
    int connections = connections(address);

    List<Item<String>> items =
        IntStream.range(0, VAULTS).mapToObj(n -> TOKEN.named("n" + n)).toList();
    storages.get(1).transact(tx -> items.forEach(item -> tx.set(item, SampleData.text(1024))));
    Random random = new Random(1);
    List<Figure> reads =
        Figure.inTurns(
            () -> miss.accept(0),
            () -> miss.accept(random.nextInt(VAULTS)),
            () -> IntStream.range(0, VAULTS).forEach(n -> storages.get(1).get(items.get(n))),
            () -> storages.forEach(storage -> storage.get(TOKEN)));

    // The compiler is at work for a while on the code that only an idle process runs.
    Thread.sleep(30_000);
    Duration before = processorTime();
    Thread.sleep(30_000);
    double idle = processorTime().minus(before).toMillis() / 300.0;
    System.out.printf(
        "%d | %d | %.1f%% | %s | %s%n",
        Math.max(connections, connections(address)),
        SampleData.peakThreads(),
        idle,
        reads.get(1).over(reads.get(0)),
        reads.get(3).over(reads.get(2)));
    vaults.forEach(Vault::close);
  }

  private static Duration processorTime() {
    return ProcessHandle.current().info().totalCpuDuration().orElseThrow();
  }

  /** Asks the server, and leaves out the connection that asks. */
  private static int connections(String address) throws SQLException {
    if (address.startsWith("redis")) {
      try (Jedis jedis = new Jedis(URI.create(address))) {
        return (int) jedis.clientList().lines().count() - 1;
      }
    }
    HikariDataSource login = SampleData.hikari(address);
    try (Connection connection =
            DriverManager.getConnection(
                login.getJdbcUrl(), login.getUsername(), login.getPassword());
        ResultSet row =
            connection
                .createStatement()
                .executeQuery(
                    "SELECT count(*) - 1 FROM pg_stat_activity WHERE backend_type = 'client backend'")) {
      row.next();
      return row.getInt(1);
    }
  }

  /** The manual's recipe, with 20,000 users who each write once and read once. */
  static void overACluster() {
    Figure.heading("Node", "Vaults", "Records", "Reads and commits");
    try (RedisCluster cluster = new RedisCluster("appendfsync everysec")) {
      RecoveryKey key = RecoveryKey.generate();
      Redis redis = Redis.at(cluster.nodes().get(0).url() + "?cluster=true");
      List<Vault> shards =
          IntStream.range(0, 64)
              .mapToObj(n -> Vault.create(redis.vault("users-" + n), key))
              .toList();
      IntStream.range(0, 20_000)
          .mapToObj(n -> "user-" + n)
          .forEach(
              user -> {
                Storage storage =
                    shards.get(Math.floorMod(user.hashCode(), shards.size())).namespace("tokens");
                storage.set(TOKEN.named(user), "token");
                present(storage.get(TOKEN.named(user)));
              });
      shards.forEach(Vault::close);
      for (RedisServer node : cluster.nodes()) {
        Set<String> indexes = node.ask(jedis -> jedis.keys("*:ids"));
        Figure.row(
            cluster.nodes().indexOf(node) + 1,
            indexes.size(),
            node.ask(jedis -> indexes.stream().mapToLong(jedis::zcard).sum()),
            Pattern.compile("cmdstat_(?:hmget|evalsha):calls=(\\d+)")
                .matcher(node.ask(jedis -> jedis.info("commandstats")))
                .results()
                .mapToLong(calls -> Long.parseLong(calls.group(1)))
                .sum());
      }
    }
  }
}
