package dev.cachette.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.cachette.CachePolicy;
import dev.cachette.Vault;
import dev.cachette.VaultBuilder;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.postgres.Postgres;
import dev.cachette.spring.oauth2.OAuth2AutoConfiguration;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import javax.sql.DataSource;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.oauth2.client.JdbcOAuth2AuthorizedClientService;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClient;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClientService;
import org.springframework.security.oauth2.client.registration.ClientRegistration;
import org.springframework.security.oauth2.client.registration.ClientRegistrationRepository;
import org.springframework.security.oauth2.client.registration.InMemoryClientRegistrationRepository;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.core.OAuth2AccessToken;
import org.springframework.security.oauth2.core.OAuth2RefreshToken;

/**
 * Authorized clients in PostgreSQL on a default HikariCP: through the starter, and in Spring
 * Security's own table.
 */
final class OAuthStores {
  private static final ClientRegistration ISSUER =
      ClientRegistration.withRegistrationId("issuer")
          .clientId("app")
          .authorizationGrantType(AuthorizationGrantType.AUTHORIZATION_CODE)
          .redirectUri("http://127.0.0.1/back")
          .authorizationUri("http://127.0.0.1/authorize")
          .tokenUri("http://127.0.0.1/token")
          .build();

  private OAuthStores() {}

  static Store.Place named(String who) {
    DataSource pool = SampleData.hikari(System.getProperty(SampleData.POSTGRES));
    ClientRegistrationRepository registrations = new InMemoryClientRegistrationRepository(ISSUER);
    OAuth2AuthorizedClientService service =
        who.equals("spring-jdbc")
            ? plain(pool, registrations)
            : starter(pool, registrations, who.endsWith("cached"));
    return names ->
        Stores.of(
            names,
            name ->
                requireNonNull(
                    service.<OAuth2AuthorizedClient>loadAuthorizedClient("issuer", name)),
            (name, value) -> {
              Instant now = Instant.now();
              service.saveAuthorizedClient(
                  new OAuth2AuthorizedClient(
                      ISSUER,
                      name,
                      new OAuth2AccessToken(
                          OAuth2AccessToken.TokenType.BEARER,
                          value,
                          now,
                          now.plus(Duration.ofHours(1)),
                          Set.of("read", "write")),
                      new OAuth2RefreshToken(SampleData.text(64), now)),
                  new TestingAuthenticationToken(name, ""));
            });
  }

  private static OAuth2AuthorizedClientService plain(
      DataSource pool, ClientRegistrationRepository registrations) {
    JdbcTemplate jdbc = new JdbcTemplate(pool);
    jdbc.execute("DROP TABLE IF EXISTS oauth2_authorized_client");
    new ResourceDatabasePopulator(
            new ClassPathResource(
                "org/springframework/security/oauth2/client/oauth2-client-schema-postgres.sql"))
        .execute(pool);
    return new JdbcOAuth2AuthorizedClientService(jdbc, registrations);
  }

  private static OAuth2AuthorizedClientService starter(
      DataSource pool, ClientRegistrationRepository registrations, boolean cached) {
    VaultBuilder builder = Vault.builder(Postgres.using(pool).vault(SampleData.newName()));
    Vault vault =
        (cached ? builder.cache(CachePolicy.ofBytes(1L << 30)) : builder)
            .create(RecoveryKey.generate());
    AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
    context.registerBean(Vault.class, () -> vault);
    context.registerBean(ClientRegistrationRepository.class, () -> registrations);
    context.register(OAuth2AutoConfiguration.class);
    context.refresh();
    return context.getBean(OAuth2AuthorizedClientService.class);
  }
}
