package dev.cachette.spring;

import java.util.Optional;
import javax.sql.DataSource;

/**
 * The bean behind Spring Security's authorized client services, for what those do not offer. Its
 * calls block.
 */
public interface AuthorizedClients {
  /**
   * Returns the stored refresh token, so that it can be revoked at sign-out. It does not refresh.
   */
  Optional<String> refreshToken(String registrationId, String principalName);

  /**
   * Moves the rows of Spring's table {@code oauth2_authorized_client} into the vault, and deletes
   * each once it is sealed. A client that the vault already has is kept, and a row of an unknown
   * registration stays. Instances may call it at once, and again after a failure.
   *
   * @return how many rows it deleted
   */
  int moveFromJdbc(DataSource database);
}
