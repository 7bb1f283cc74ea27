package dev.cachette.spring.oauth2;

import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.security.oauth2.core.OAuth2AccessToken;
import org.springframework.security.oauth2.core.OAuth2RefreshToken;

/**
 * What is stored of an authorized client. Times are milliseconds since 1970. The registration is
 * not stored.
 */
record StoredTokens(
    String type,
    String access,
    @Nullable Long issued,
    @Nullable Long expires,
    List<String> scopes,
    @Nullable String refresh,
    @Nullable Long refreshIssued,
    @Nullable Long refreshExpires) {
  /** With an immutable list, a cache can hand out the same object again. */
  StoredTokens {
    scopes = List.copyOf(scopes);
  }

  static StoredTokens of(OAuth2AccessToken access, @Nullable OAuth2RefreshToken refresh) {
    return new StoredTokens(
        access.getTokenType().getValue(),
        access.getTokenValue(),
        millis(access.getIssuedAt()),
        millis(access.getExpiresAt()),
        List.copyOf(access.getScopes()),
        refresh == null ? null : refresh.getTokenValue(),
        refresh == null ? null : millis(refresh.getIssuedAt()),
        refresh == null ? null : millis(refresh.getExpiresAt()));
  }

  OAuth2AccessToken accessToken() {
    return new OAuth2AccessToken(
        type.equalsIgnoreCase("Bearer")
            ? OAuth2AccessToken.TokenType.BEARER
            : new OAuth2AccessToken.TokenType(type),
        access,
        instant(issued),
        instant(expires),
        new LinkedHashSet<>(scopes));
  }

  @Nullable OAuth2RefreshToken refreshToken() {
    return refresh == null
        ? null
        : new OAuth2RefreshToken(refresh, instant(refreshIssued), instant(refreshExpires));
  }

  private static @Nullable Long millis(@Nullable Instant time) {
    return time == null ? null : time.toEpochMilli();
  }

  private static @Nullable Instant instant(@Nullable Long millis) {
    return millis == null ? null : Instant.ofEpochMilli(millis);
  }

  @Override
  public String toString() {
    return "StoredTokens";
  }
}
