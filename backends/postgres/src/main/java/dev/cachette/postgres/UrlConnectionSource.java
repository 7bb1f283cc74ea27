package dev.cachette.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cachette.remote.ConnectionOwnership;
import dev.cachette.remote.ConnectionSource;
import dev.cachette.remote.ServerUrl;
import java.net.URLEncoder;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import org.postgresql.Driver;
import org.postgresql.PGConnection;
import org.postgresql.PGProperty;

/** Connects by a URL. The driver logs URLs, so it gets everything but the address as properties. */
final class UrlConnectionSource implements ConnectionSource {
  private static final Set<String> OWN_OPTIONS = Set.of("vault", "notices");
  private static final Map<String, String> LIBPQ_NAMES =
      Map.of(
          "application_name", "ApplicationName",
          "connect_timeout", "connectTimeout",
          "channel_binding", "channelBinding");

  private final ServerUrl url;
  private final Properties given = new Properties();

  UrlConnectionSource(ServerUrl url) {
    this.url = url;
    for (int i = 0; i < url.credentials().size(); i++) {
      given.setProperty(i == 0 ? "user" : "password", url.credentials().get(i));
    }
    url.options().forEach(this::addOption);
  }

  private void addOption(String option, String value) {
    String name = LIBPQ_NAMES.getOrDefault(option, option);
    if (PGProperty.forName(name) != null) {
      given.setProperty(name, value);
    } else if (!OWN_OPTIONS.contains(name)) {
      throw ServerUrl.invalid("an option is neither vault, notices nor one of the JDBC driver's");
    }
  }

  @Override
  public Connection connect(Duration timeout) throws SQLException {
    // With several hosts, one that is silent must leave time for the others.
    String seconds = Long.toString(Math.min(timeout.toSeconds(), 3600) / url.hosts().size() + 1);
    Properties properties = new Properties();
    properties.setProperty("ApplicationName", "cachette");
    properties.setProperty("connectTimeout", seconds);
    properties.setProperty("socketTimeout", seconds);
    properties.setProperty("tcpKeepAlive", "true");
    if (url.hosts().size() > 1) {
      properties.setProperty("targetServerType", "primary");
    }
    properties.putAll(given);
    String address =
        "jdbc:postgresql://" + url.addresses() + "/" + URLEncoder.encode(url.database(), UTF_8);
    Connection connection = requireNonNull(new Driver().connect(address, properties));
    try {
      // A pooler may hand each statement to another server process, which has not prepared it.
      if (!given.containsKey("prepareThreshold") && !PostgresConnection.isDirect(connection)) {
        connection.unwrap(PGConnection.class).setPrepareThreshold(0);
      }
      return connection;
    } catch (SQLException | RuntimeException | Error e) {
      connection.close();
      throw e;
    }
  }

  @Override
  public ConnectionOwnership ownership() {
    return ConnectionOwnership.OWNED;
  }

  @Override
  public Object key() {
    return url.serverKey(OWN_OPTIONS);
  }

  @Override
  public String describe(String vault) {
    return url + "?vault=" + vault;
  }
}
