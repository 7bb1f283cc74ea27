package dev.cachette.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.zaxxer.hikari.HikariDataSource;
import dev.cachette.CachePolicy;
import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.VaultBuilder;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.sqlite.Sqlite;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import javax.crypto.spec.SecretKeySpec;
import org.h2.mvstore.MVMap;
import org.h2.mvstore.MVStore;
import redis.clients.jedis.Jedis;

/** Cachette and its peers as stores. */
final class Stores {
  private Stores() {}

  static Store.Place named(String who) throws Exception {
    return switch (who) {
      case "caffeine" -> caffeine();
      case "cached" ->
          cachette(
              Vault.builder(Sqlite.at(SampleData.newFile())).cache(CachePolicy.ofBytes(1L << 30)),
              false);
      case "cached-record" -> cachedRecords();
      case "pooled-postgres" -> pooledPostgres();
      case "starter", "starter-cached", "spring-jdbc" -> OAuthStores.named(who);
      case "bucket" -> cachette(Vault.builder(Sqlite.at(SampleData.newFile())), true);
      case "bare-sqlite" -> bareSqlite();
      case "bare-postgres" -> barePostgres();
      case "bare-redis" -> names -> bareRedis(SampleData.REDIS, names);
      case "bare-lazy-redis" -> names -> bareRedis(SampleData.LAZY_REDIS, names);
      case "pkcs12" -> Stores::pkcs12;
      case "h2" -> h2();
      default -> cachette(Vault.builder(Backend.at(SampleData.newAddress(who))), false);
    };
  }

  interface Get {
    Object of(String name) throws Exception;
  }

  interface PutFunction {
    void of(String name, String value) throws Exception;
  }

  static Store of(List<String> names, Get get, PutFunction put) {
    SampleData.Cycle<String> cycle = new SampleData.Cycle<>(names);
    return new Store() {
      @Override
      public Object get() throws Exception {
        return get.of(cycle.next());
      }

      @Override
      public void set(String value) throws Exception {
        put.of(cycle.next(), value);
      }

      @Override
      public void add(String value) throws Exception {
        put.of(SampleData.newName(), value);
      }
    };
  }

  static Store.Place cachette(VaultBuilder builder, boolean bucket) {
    Vault vault = builder.create(RecoveryKey.generate());
    Storage storage = bucket ? vault.bucket("main") : vault.namespace("main");
    return names -> {
      List<Item<String>> items = names.stream().map(name -> Item.of(name, String.class)).toList();
      SampleData.Cycle<Item<String>> cycle = new SampleData.Cycle<>(items);
      return new Store() {
        @Override
        public Object get() {
          return storage.get(cycle.next()).orElseThrow();
        }

        @Override
        public void set(String value) {
          storage.set(cycle.next(), value);
        }

        @Override
        public void add(String value) {
          storage.set(Item.of(SampleData.newName(), String.class), value);
        }

        @Override
        public void setAll(String value) {
          storage.transact(tx -> items.forEach(item -> tx.set(item, value)));
        }
      };
    };
  }

  record Token(String access, Instant expires, Set<String> scopes) {
    Token {
      scopes = Set.copyOf(scopes);
    }
  }

  private static Store.Place cachedRecords() {
    Storage storage =
        Vault.builder(Sqlite.at(SampleData.newFile()))
            .cache(CachePolicy.ofBytes(1L << 30))
            .create(RecoveryKey.generate())
            .namespace("main");
    return names -> {
      SampleData.Cycle<Item<Token>> cycle =
          new SampleData.Cycle<>(names.stream().map(name -> Item.of(name, Token.class)).toList());
      return new Store() {
        @Override
        public Object get() {
          return storage.get(cycle.next()).orElseThrow();
        }

        @Override
        public void set(String value) {
          storage.set(cycle.next(), new Token(value, Instant.now(), Set.of("read", "write")));
        }
      };
    };
  }

  /** A pool of ten connections, as Cachette has. */
  private static Store.Place pooledPostgres() throws Exception {
    barePostgres().connect(List.of());
    HikariDataSource pool = SampleData.hikari(System.getProperty(SampleData.POSTGRES));
    return names ->
        of(
            names,
            name -> {
              throw new UnsupportedOperationException();
            },
            (name, value) -> {
              try (Connection connection = pool.getConnection();
                  PreparedStatement upsert = connection.prepareStatement(BareSql.UPSERT)) {
                upsert.setBytes(1, name.getBytes(UTF_8));
                upsert.setBytes(2, value.getBytes(UTF_8));
                upsert.executeUpdate();
              }
            });
  }

  private static Store.Place caffeine() {
    var cache =
        Caffeine.newBuilder()
            .maximumSize(100_000)
            .expireAfterWrite(Duration.ofHours(1))
            .<String, String>build();
    return names -> of(names, name -> requireNonNull(cache.getIfPresent(name)), cache::put);
  }

  /** The same durability and secure deletion as the backend. */
  static String sqliteUrl(Path file) {
    return "jdbc:sqlite:"
        + file
        + "?journal_mode=WAL&synchronous=FULL&secure_delete=ON&busy_timeout=60000&jdbc.get_generated_keys=false";
  }

  /** Writers queue, as Cachette's do: SQLite's own waiting would starve one of them. */
  private static Store.Place bareSqlite() {
    String url = sqliteUrl(SampleData.newFile());
    Lock queue = new ReentrantLock(true);
    return names -> new BareSql(DriverManager.getConnection(url), "BLOB", names, queue);
  }

  private static Store.Place barePostgres() {
    URI server = URI.create(System.getProperty(SampleData.POSTGRES));
    String[] login = server.getUserInfo().split(":", 2);
    String url =
        "jdbc:postgresql://" + server.getHost() + ":" + server.getPort() + server.getPath();
    return names ->
        new BareSql(
            DriverManager.getConnection(url, login[0], login[1]),
            "bytea",
            names,
            new ReentrantLock());
  }

  private static Store bareRedis(String server, List<String> names) {
    Jedis jedis = new Jedis(URI.create(System.getProperty(server)));
    return of(
        names,
        name -> jedis.get(name.getBytes(UTF_8)),
        (name, value) -> jedis.set(name.getBytes(UTF_8), value.getBytes(UTF_8)));
  }

  /** Already loaded, so a read is only the decryption of one entry. */
  private static Store pkcs12(List<String> names) throws GeneralSecurityException, IOException {
    char[] password = "password".toCharArray();
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, password);
    return of(
        names,
        name -> store.getKey(name, password).getEncoded(),
        (name, value) ->
            store.setEntry(
                name,
                new KeyStore.SecretKeyEntry(new SecretKeySpec(value.getBytes(UTF_8), "AES")),
                new KeyStore.PasswordProtection(password)));
  }

  private static Store.Place h2() {
    MVStore store =
        new MVStore.Builder()
            .fileName(SampleData.newFile().toString())
            .encryptionKey("password".toCharArray())
            .autoCommitDisabled()
            .open();
    // Every commit is synced, so old chunks need not be kept.
    store.setRetentionTime(0);
    MVMap<String, String> map = store.openMap("main");
    return names ->
        of(
            names,
            name -> requireNonNull(map.get(name)),
            (name, value) -> {
              map.put(name, value);
              store.commit();
              store.sync();
            });
  }
}
