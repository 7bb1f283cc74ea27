package dev.cachette.redis;

import dev.cachette.remote.ConnectionOwnership;
import dev.cachette.remote.RetryableFailure;
import dev.cachette.remote.ServerUrl;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.ClientSetInfoConfig;
import redis.clients.jedis.Connection;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.SslOptions;
import redis.clients.jedis.SslVerifyMode;

/** The servers that a URL names. */
final class UrlDeployment implements Deployment {
  private static final List<String> OPTIONS =
      List.of(
          "vault",
          "cluster",
          "sentinel",
          "sentinel_user",
          "sentinel_password",
          "cacert",
          "tls_name",
          "eviction",
          "persistence");

  /** Jedis asks one node at a time where the primary is, and the first may be the frozen one. */
  private static final Duration DISCOVERY = Duration.ofSeconds(2);

  private static final Pattern HOST_NAME =
      Pattern.compile("(?i)[a-z0-9]([a-z0-9.-]{0,251}[a-z0-9])?");

  private final ServerUrl url;
  private final Set<HostAndPort> hosts = new LinkedHashSet<>();
  private final boolean cluster;
  private final boolean tls;
  private final int database;
  private final @Nullable String sentinel;

  UrlDeployment(ServerUrl url) {
    this.url = url;
    Set<String> given = url.options().keySet();
    require(OPTIONS.containsAll(given), "the options are " + String.join(", ", OPTIONS));
    require(url.database().matches("\\d{0,9}"), "the database must be a number");
    url.hosts()
        .forEach(
            host ->
                hosts.add(new HostAndPort(host.name().replaceAll("[\\[\\]]", ""), host.port())));
    cluster = url.chooses("cluster", "true", "false");
    tls = url.scheme().equals("rediss");
    database = Integer.parseInt("0" + url.database());
    sentinel = url.options().get("sentinel");
    require(!cluster || sentinel == null, "cluster and sentinel exclude each other");
    require(!cluster || database == 0, "a cluster has only database 0");
    require(
        cluster || sentinel != null || hosts.size() == 1,
        "several hosts need cluster=true or sentinel=<name>");
    require(tls || !given.contains("cacert"), "cacert needs rediss://");
    require(
        !given.contains("tls_name")
            || (tls && HOST_NAME.matcher(url.options().getOrDefault("tls_name", "")).matches()),
        "tls_name must be a host name, and needs rediss://");
    require(
        sentinel == null
            ? given.stream().noneMatch(name -> name.startsWith("sentinel_"))
            : sentinel.matches("[\\w.-]+"),
        "sentinel must be the name under which the Sentinels know the primary");
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw ServerUrl.invalid(otherwise);
    }
  }

  @Override
  public PrimarySource primary() {
    // One word before the @ is a password, as redis-cli takes it.
    List<String> words = url.credentials();
    String user = words.size() == 2 && !words.get(0).isEmpty() ? words.get(0) : null;
    String password = words.isEmpty() ? null : words.get(words.size() - 1);
    Supplier<JedisClientConfig> config = () -> config(DISCOVERY, user, password, database);
    if (cluster) {
      return PrimaryDiscovery.ofCluster(hosts, config);
    }
    if (sentinel != null) {
      Map<String, String> options = url.options();
      return PrimaryDiscovery.ofSentinels(
          sentinel,
          hosts,
          () ->
              config(DISCOVERY, options.get("sentinel_user"), options.get("sentinel_password"), 0),
          config);
    }
    return new PrimarySource(
        PrimarySource.Topology.ONE_ADDRESS,
        ConnectionOwnership.OWNED,
        (slot, moved, timeout) ->
            new Connection(hosts.iterator().next(), config(timeout, user, password, database)),
        () -> {});
  }

  @Override
  public Object key() {
    return url.serverKey(Set.of("vault", "eviction", "persistence"));
  }

  private JedisClientConfig config(
      Duration timeout, @Nullable String user, @Nullable String password, int number) {
    long millis = Math.min(TimeUnit.MILLISECONDS.convert(timeout), 3_600_000);
    return JedisVersions.config()
        .clientSetInfoConfig(ClientSetInfoConfig.DISABLED)
        .timeoutMillis((int) Math.max(1, millis))
        .user(user)
        .password(password)
        .database(number)
        .sslOptions(tls ? sslOptions() : null)
        .build();
  }

  private SslOptions sslOptions() {
    SslOptions.Builder options = SslOptions.builder().sslVerifyMode(SslVerifyMode.FULL);
    String name = url.options().get("tls_name");
    if (name != null) {
      // The JDK checks a certificate against the name that it asked for, and then against the
      // address.
      SSLParameters parameters = new SSLParameters();
      parameters.setServerNames(List.of(new SNIHostName(name)));
      options.sslParameters(parameters);
    }
    String file = url.options().get("cacert");
    if (file != null) {
      char[] unprotected = "public".toCharArray();
      byte[] store = trustStore(file, unprotected);
      options.trustStoreType("JKS").truststore(() -> new ByteArrayInputStream(store), unprotected);
    }
    return options.build();
  }

  private static byte[] trustStore(String file, char[] password) {
    try (InputStream pem = Files.newInputStream(Path.of(file))) {
      KeyStore store = KeyStore.getInstance("JKS");
      store.load(null, null);
      for (Certificate certificate :
          CertificateFactory.getInstance("X.509").generateCertificates(pem)) {
        store.setCertificateEntry("authority-" + store.size(), certificate);
      }
      if (store.size() == 0) {
        throw new EOFException();
      }
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      store.store(bytes, password);
      return bytes.toByteArray();
    } catch (IOException | GeneralSecurityException | InvalidPathException e) {
      throw new RetryableFailure(
          RetryableFailure.Category.BROKEN,
          "the cacert file cannot be read as PEM certificates ("
              + e.getClass().getSimpleName()
              + ")");
    }
  }

  @Override
  public String describe(String vault) {
    String topology =
        cluster ? "cluster=true&" : sentinel == null ? "" : "sentinel=" + sentinel + "&";
    return url + "?" + topology + "vault=" + vault;
  }
}
