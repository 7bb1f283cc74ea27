package dev.cachette.spring.oauth2;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.lock.Locker;
import dev.cachette.refresh.Loaded;
import dev.cachette.refresh.RefreshFailedException;
import dev.cachette.refresh.Refreshers;
import dev.cachette.spring.AuthorizedClients;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;
import org.springframework.security.oauth2.client.ClientAuthorizationException;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClient;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClientService;
import org.springframework.security.oauth2.client.endpoint.OAuth2ClientCredentialsGrantRequest;
import org.springframework.security.oauth2.client.endpoint.OAuth2RefreshTokenGrantRequest;
import org.springframework.security.oauth2.client.registration.ClientRegistration;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.core.OAuth2AuthorizationException;
import org.springframework.security.oauth2.core.OAuth2Error;
import org.springframework.security.oauth2.core.OAuth2ErrorCodes;
import org.springframework.security.oauth2.core.OAuth2RefreshToken;
import org.springframework.security.oauth2.core.endpoint.OAuth2AccessTokenResponse;

/**
 * Refreshes a client as it is loaded, so that whichever manager the application uses finds nothing
 * left to refresh. Spring's own providers would each spend the refresh token by themselves.
 */
final class VaultClientService
    implements OAuth2AuthorizedClientService, AuthorizedClients, AutoCloseable {
  private static final Item<StoredTokens> TOKENS =
      Item.of("any", StoredTokens.class).keepingUnknownMembers();

  /**
   * A client that cannot be refreshed is stored again this often while it is in use, and so is not
   * abandoned.
   */
  private static final Duration UNREFRESHABLE = Duration.ofDays(1);

  /** Allows for the time between a load and Spring's look at the token. */
  private static final Duration MARGIN = Duration.ofSeconds(10);

  /** The application's registrations, and its ways to ask their issuers. They may block. */
  record Issuers(
      Function<String, @Nullable ClientRegistration> registrations,
      Function<OAuth2RefreshTokenGrantRequest, OAuth2AccessTokenResponse> refresh,
      Function<OAuth2ClientCredentialsGrantRequest, OAuth2AccessTokenResponse> clientCredentials) {}

  private final Vault vault;
  private final OAuth2Properties properties;
  private final Issuers issuers;
  private final Refreshers<StoredTokens> tokens;

  VaultClientService(Vault vault, OAuth2Properties properties, Issuers issuers) {
    this.vault = vault;
    this.properties = properties;
    this.issuers = issuers;
    tokens =
        Refreshers.builder(vault.namespace(properties.namespace()), TOKENS, this::refresh)
            .keepExpiredFor(properties.abandonAfter())
            .start();
  }

  private static String name(String registrationId, String principalName) {
    return URLEncoder.encode(registrationId, UTF_8) + "/" + principalName;
  }

  @Override
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // The signature is Spring's.
  public <T extends OAuth2AuthorizedClient> @Nullable T loadAuthorizedClient(
      String registrationId, String principalName) {
    ClientRegistration registration = issuers.registrations().apply(registrationId);
    try {
      return registration == null
          ? null
          : (T)
              tokens
                  .get(name(registrationId, principalName))
                  .map(
                      stored ->
                          new OAuth2AuthorizedClient(
                              registration,
                              principalName,
                              stored.accessToken(),
                              springWouldRefresh(stored) ? null : stored.refreshToken()))
                  .orElse(null);
    } catch (RefreshFailedException e) {
      String code =
          e.loaderFailure().orElse(null) instanceof OAuth2AuthorizationException refusal
              ? refusal.getError().getErrorCode()
              : OAuth2ErrorCodes.TEMPORARILY_UNAVAILABLE;
      throw new ClientAuthorizationException(
          new OAuth2Error(code, e.getMessage(), null), registrationId, e);
    }
  }

  private boolean springWouldRefresh(StoredTokens stored) {
    return stored.expires() != null
        && stored.expires() - System.currentTimeMillis()
            < properties.clockSkew().plus(MARGIN).toMillis();
  }

  @Override
  public void saveAuthorizedClient(OAuth2AuthorizedClient client, Authentication principal) {
    save(client, principal.getName());
  }

  private void save(OAuth2AuthorizedClient client, String principalName) {
    String name = name(client.getClientRegistration().getRegistrationId(), principalName);
    StoredTokens next = StoredTokens.of(client.getAccessToken(), client.getRefreshToken());
    // Saving what was loaded must not drop a refresh token that the load left out.
    if (next.refresh() != null
        || tokens.peek(name).filter(stored -> stored.access().equals(next.access())).isEmpty()) {
      tokens.set(
          name, next, lifetime(client.getClientRegistration(), next, System.currentTimeMillis()));
    }
  }

  @Override
  public void removeAuthorizedClient(String registrationId, String principalName) {
    tokens.remove(name(registrationId, principalName));
  }

  @Override
  public Optional<String> refreshToken(String registrationId, String principalName) {
    return tokens.peek(name(registrationId, principalName)).map(StoredTokens::refresh);
  }

  private static boolean hasOwnCredentials(ClientRegistration registration) {
    return AuthorizationGrantType.CLIENT_CREDENTIALS.equals(
        registration.getAuthorizationGrantType());
  }

  /**
   * A token is given up at the clock skew before its end, but serves at least three quarters of its
   * life.
   */
  private Duration lifetime(ClientRegistration registration, StoredTokens stored, long from) {
    if (stored.expires() == null
        || (stored.refresh() == null && !hasOwnCredentials(registration))) {
      return UNREFRESHABLE;
    }
    long early =
        Math.min(
            properties.clockSkew().toMillis(),
            (stored.expires() - requireNonNullElse(stored.issued(), from)) / 4);
    return Duration.ofMillis(Math.max(1, stored.expires() - Math.max(0, early) - from));
  }

  private Loaded<StoredTokens> refresh(String name, Optional<StoredTokens> previous) {
    if (previous.isEmpty()) {
      return Loaded.none();
    }
    long start = System.currentTimeMillis();
    ClientRegistration registration =
        requireNonNull(
            issuers
                .registrations()
                .apply(URLDecoder.decode(name.substring(0, name.indexOf('/')), UTF_8)));
    try {
      StoredTokens next = renewed(registration, previous.get());
      return Loaded.of(next, lifetime(registration, next, start));
    } catch (OAuth2AuthorizationException e) {
      if (OAuth2ErrorCodes.INVALID_GRANT.equals(e.getError().getErrorCode())) {
        return Loaded.none();
      }
      throw e;
    }
  }

  private StoredTokens renewed(ClientRegistration registration, StoredTokens old) {
    OAuth2RefreshToken refresh = old.refreshToken();
    if (old.expires() == null || (refresh == null && !hasOwnCredentials(registration))) {
      return old;
    }
    OAuth2AccessTokenResponse answer =
        refresh == null
            ? issuers
                .clientCredentials()
                .apply(new OAuth2ClientCredentialsGrantRequest(registration))
            : issuers
                .refresh()
                .apply(
                    new OAuth2RefreshTokenGrantRequest(registration, old.accessToken(), refresh));
    return StoredTokens.of(
        answer.getAccessToken(),
        answer.getRefreshToken() == null ? refresh : answer.getRefreshToken());
  }

  /** The lock keeps a slow instance from storing a row after another has moved and refreshed it. */
  @Override
  public int moveFromJdbc(DataSource database) {
    try (Locker.Held lock =
        Locker.of(vault)
            .acquire("move-oauth2/" + properties.namespace(), Duration.ofDays(1))
            .orElseThrow()) {
      return JdbcRows.move(
          database,
          issuers.registrations(),
          client -> {
            if (tokens
                .peek(
                    name(
                        client.getClientRegistration().getRegistrationId(),
                        client.getPrincipalName()))
                .isEmpty()) {
              save(client, client.getPrincipalName());
            }
          });
    }
  }

  @Override
  public void close() {
    tokens.close();
  }
}
