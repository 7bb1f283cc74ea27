package dev.cachette.spring.oauth2;

import java.util.function.Consumer;
import java.util.function.Function;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.security.oauth2.client.JdbcOAuth2AuthorizedClientService;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClient;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClientService;
import org.springframework.security.oauth2.client.registration.ClientRegistration;

/** Spring's own table of authorized clients. This class is loaded only if Spring JDBC is needed. */
final class JdbcRows {
  private record Key(String registrationId, String principalName) {}

  private JdbcRows() {}

  /** Deletes each row once the receiver has taken it, and returns how many. */
  static int move(
      DataSource database,
      Function<String, @Nullable ClientRegistration> registrations,
      Consumer<OAuth2AuthorizedClient> receiver) {
    JdbcTemplate jdbc = new JdbcTemplate(database);
    OAuth2AuthorizedClientService rows =
        new JdbcOAuth2AuthorizedClientService(jdbc, registrations::apply);
    int moved = 0;
    for (Key key :
        jdbc.query(
            "SELECT client_registration_id, principal_name FROM oauth2_authorized_client",
            (row, number) -> new Key(row.getString(1), row.getString(2)))) {
      OAuth2AuthorizedClient client =
          registrations.apply(key.registrationId()) == null
              ? null
              : rows.loadAuthorizedClient(key.registrationId(), key.principalName());
      if (client != null) {
        receiver.accept(client);
        rows.removeAuthorizedClient(key.registrationId(), key.principalName());
        moved++;
      }
    }
    return moved;
  }
}
