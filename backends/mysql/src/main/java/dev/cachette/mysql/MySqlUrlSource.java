package dev.cachette.mysql;

import static java.util.Objects.requireNonNull;

import dev.cachette.remote.ConnectionOwnership;
import dev.cachette.remote.ConnectionSource;
import dev.cachette.remote.ServerUrl;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Comparator;
import java.util.Properties;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Connects by a URL, through whichever of the two drivers is present. The driver gets everything
 * but the address as properties.
 */
final class MySqlUrlSource implements ConnectionSource {
  private static final Set<String> OWN_OPTIONS = Set.of("vault");
  private final ServerUrl url;
  private final Driver driver;
  private final String address;
  private final Properties given = new Properties();

  MySqlUrlSource(ServerUrl url) {
    this.url = url;
    if (!url.database().matches("[\\w$-]+") || url.hosts().size() > 1) {
      throw ServerUrl.invalid(
          "it must name one server, and a database of ASCII letters, digits, _ $ and -");
    }
    String wanted = url.scheme().replace("jdbc:", "");
    driver =
        ServiceLoader.load(Driver.class, MySqlUrlSource.class.getClassLoader()).stream()
            .filter(found -> found.type().getName().matches("org\\.mariadb\\..*|com\\.mysql\\..*"))
            .max(Comparator.comparing(found -> found.type().getName().contains(wanted)))
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "This address needs the artifact org.mariadb.jdbc:mariadb-java-client or com.mysql:mysql-connector-j."))
            .get();
    address =
        (driver.getClass().getName().contains("mariadb") ? "jdbc:mariadb://" : "jdbc:mysql://")
            + url.addresses()
            + "/"
            + url.database();
    for (int i = 0; i < url.credentials().size(); i++) {
      given.setProperty(i == 0 ? "user" : "password", url.credentials().get(i));
    }
    url.options()
        .forEach(
            (name, value) -> {
              if (!OWN_OPTIONS.contains(name)) {
                given.setProperty(known(name), value);
              }
            });
  }

  /** A driver ignores an option that it does not know, which may be the one that asks for TLS. */
  private String known(String option) {
    try {
      if (Stream.of(driver.getPropertyInfo(address, new Properties()))
          .anyMatch(known -> known.name.equals(option))) {
        return option;
      }
    } catch (SQLException e) {
      throw ServerUrl.invalid("the driver does not take the address");
    }
    throw ServerUrl.invalid("an option is neither vault nor one of the JDBC driver's");
  }

  @Override
  public Connection connect(Duration timeout) throws SQLException {
    String millis = Long.toString(1000 * (Math.min(timeout.toSeconds(), 3600) + 1));
    Properties properties = new Properties();
    properties.setProperty("connectTimeout", millis);
    properties.setProperty("socketTimeout", millis);
    // A server could otherwise ask for this host's files.
    properties.setProperty("allowLocalInfile", "false");
    properties.putAll(given);
    return requireNonNull(driver.connect(address, properties));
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
