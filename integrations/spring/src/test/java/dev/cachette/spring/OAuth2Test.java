package dev.cachette.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.cachette.Item;
import dev.cachette.StoredValue;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeyFile;
import dev.cachette.fixtures.PostgresServer;
import dev.cachette.fixtures.TokenIssuer;
import dev.cachette.testkit.ManualClock;
import dev.cachette.testkit.support.Await;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.oauth2.client.AuthorizedClientServiceOAuth2AuthorizedClientManager;
import org.springframework.security.oauth2.client.AuthorizedClientServiceReactiveOAuth2AuthorizedClientManager;
import org.springframework.security.oauth2.client.ClientAuthorizationException;
import org.springframework.security.oauth2.client.JdbcOAuth2AuthorizedClientService;
import org.springframework.security.oauth2.client.OAuth2AuthorizeRequest;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClient;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClientManager;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClientProviderBuilder;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClientService;
import org.springframework.security.oauth2.client.ReactiveOAuth2AuthorizedClientProviderBuilder;
import org.springframework.security.oauth2.client.ReactiveOAuth2AuthorizedClientService;
import org.springframework.security.oauth2.client.registration.ClientRegistration;
import org.springframework.security.oauth2.client.registration.ClientRegistrationRepository;
import org.springframework.security.oauth2.client.registration.ReactiveClientRegistrationRepository;
import org.springframework.security.oauth2.core.OAuth2AccessToken;
import org.springframework.security.oauth2.core.OAuth2RefreshToken;
import reactor.core.scheduler.Schedulers;

/** Spring Security's own managers and token clients, against an issuer on loopback. */
class OAuth2Test extends ApplicationCase {
  private static final Authentication ANN = new TestingAuthenticationToken("ann", "");
  private static final OAuth2AuthorizeRequest REQUEST =
      OAuth2AuthorizeRequest.withClientRegistrationId("mail").principal(ANN).build();
  private TokenIssuer issuer;
  private String[] registration;

  @BeforeEach
  void startIssuer() throws IOException {
    issuer = new TokenIssuer();
    registration =
        Stream.of(
                "registration.mail.client-id=app",
                "registration.mail.client-secret=client-secret",
                "registration.mail.authorization-grant-type=authorization_code",
                "registration.mail.redirect-uri=http://127.0.0.1/",
                "provider.mail.token-uri=" + issuer.url(),
                "provider.mail.authorization-uri=" + issuer.url())
            .map(property -> "spring.security.oauth2.client." + property)
            .toArray(String[]::new);
  }

  @AfterEach
  void stopIssuer() {
    issuer.close();
  }

  private static OAuth2AuthorizedClientService service(ConfigurableApplicationContext context) {
    return context.getBean(OAuth2AuthorizedClientService.class);
  }

  /** As applications usually make it, with a provider that would refresh by itself. */
  private static OAuth2AuthorizedClientManager manager(ConfigurableApplicationContext context) {
    var manager =
        new AuthorizedClientServiceOAuth2AuthorizedClientManager(
            context.getBean(ClientRegistrationRepository.class), service(context));
    manager.setAuthorizedClientProvider(
        OAuth2AuthorizedClientProviderBuilder.builder().refreshToken().clientCredentials().build());
    return manager;
  }

  private OAuth2AuthorizedClient signedIn(ClientRegistration mail, String user, int secondsLeft) {
    Instant end = Instant.now().plusSeconds(secondsLeft);
    return new OAuth2AuthorizedClient(
        mail,
        user,
        new OAuth2AccessToken(
            OAuth2AccessToken.TokenType.BEARER,
            "access-0-" + user,
            end.minusSeconds(3600),
            end,
            Set.of("mail")),
        new OAuth2RefreshToken(issuer.signIn(user), end.minusSeconds(3600)));
  }

  private static ClientRegistration mail(ConfigurableApplicationContext context) {
    return context.getBean(ClientRegistrationRepository.class).findByRegistrationId("mail");
  }

  private ConfigurableApplicationContext withExpiredToken(String... more) {
    ConfigurableApplicationContext context = start(with(registration, more));
    service(context).saveAuthorizedClient(signedIn(mail(context), "ann", -5), ANN);
    return context;
  }

  @ParameterizedTest
  @ValueSource(ints = {3600, 59})
  void instancesRefreshOnceEvenIfTheNewTokenIsWithinSpringsClockSkew(int lifetime) {
    issuer.lifetimeSeconds = lifetime;
    List<OAuth2AuthorizedClientManager> fleet =
        List.of(manager(start(registration)), manager(withExpiredToken()));
    Await.together(
        16,
        thread ->
            assertEquals(
                "access-1-ann",
                fleet.get(thread % 2).authorize(REQUEST).getAccessToken().getTokenValue()));
    assertEquals(1, issuer.refreshes.get());
    assertThat(
            vault.namespace("oauth2").get(Item.raw("mail/ann")).orElseThrow().text().orElseThrow())
        .contains("refresh-1-ann")
        .doesNotContain("client-secret");
  }

  @Test
  void storedFormIsReadAndSavingALoadedClientLosesNothing() {
    ConfigurableApplicationContext context = start(registration);
    vault
        .namespace("oauth2")
        .set(
            Item.raw("mail/a/b"),
            StoredValue.ofJson(
                """
        {"type":"Bearer","access":"a","issued":1,"expires":4102444800000,"scopes":["mail"],"refresh":"r","refreshIssued":2,"refreshExpires":null}"""));
    OAuth2AuthorizedClient frozen = service(context).loadAuthorizedClient("mail", "a/b");
    assertEquals(
        new OAuth2AccessToken(
            OAuth2AccessToken.TokenType.BEARER,
            "a",
            Instant.ofEpochMilli(1),
            Instant.parse("2100-01-01T00:00:00Z")),
        frozen.getAccessToken());
    assertEquals(new OAuth2RefreshToken("r", Instant.ofEpochMilli(2)), frozen.getRefreshToken());

    issuer.lifetimeSeconds = 59;
    service(context).saveAuthorizedClient(signedIn(mail(context), "ann", -5), ANN);
    service(context)
        .saveAuthorizedClient(service(context).loadAuthorizedClient("mail", "ann"), ANN);
    assertEquals(
        Optional.of("refresh-1-ann"),
        context.getBean(AuthorizedClients.class).refreshToken("mail", "ann"));
  }

  @Test
  void signOutWinsOverARefreshInFlight() {
    OAuth2AuthorizedClientService elsewhere = service(start(registration));
    OAuth2AuthorizedClientManager manager = manager(withExpiredToken());
    issuer.meanwhile = () -> elsewhere.removeAuthorizedClient("mail", "ann");
    assertNull(manager.authorize(REQUEST));
    assertEquals(1, issuer.refreshes.get());
    assertEquals(0, vault.maintenance().countRecords());
  }

  @Test
  void invalidGrantRemovesTheClientAndAnOutageDoesNot() {
    ConfigurableApplicationContext context = withExpiredToken();
    issuer.down = true;
    assertEquals(
        "temporarily_unavailable",
        assertThrows(ClientAuthorizationException.class, () -> manager(context).authorize(REQUEST))
            .getError()
            .getErrorCode());
    assertEquals(
        Optional.of("refresh-0-ann"),
        context.getBean(AuthorizedClients.class).refreshToken("mail", "ann"));
    issuer.down = false;
    service(context).saveAuthorizedClient(signedIn(mail(context), "ann", -5), ANN);
    issuer.revoke("ann");
    assertNull(manager(context).authorize(REQUEST));
    assertEquals(0, vault.maintenance().countRecords());
  }

  @Test
  void abandonedGrantExpires() {
    withExpiredToken();
    ManualClock clock = new ManualClock(Instant.now().plus(Duration.ofDays(89)));
    try (Vault later =
        Vault.builder(vault.backend()).clock(clock).open(KeyFile.at(folder.resolve("key")))) {
      later.maintenance().purge();
      assertEquals(1, later.maintenance().countRecords());
      clock.advance(Duration.ofDays(2));
      later.maintenance().purge();
      assertEquals(0, later.maintenance().countRecords());
    }
  }

  @Test
  void expiredTokenWithoutARefreshTokenIsKeptUnlessTheClientCanFetchAnother() {
    ConfigurableApplicationContext context = start(registration);
    OAuth2AccessToken expired = signedIn(mail(context), "ann", -5).getAccessToken();
    service(context)
        .saveAuthorizedClient(new OAuth2AuthorizedClient(mail(context), "ann", expired), ANN);
    assertEquals(
        "access-0-ann", manager(context).authorize(REQUEST).getAccessToken().getTokenValue());

    ConfigurableApplicationContext machine =
        start(
            with(
                registration,
                "cachette.oauth2.namespace=machine",
                "spring.security.oauth2.client.registration.mail.authorization-grant-type=client_credentials"));
    service(machine)
        .saveAuthorizedClient(new OAuth2AuthorizedClient(mail(machine), "ann", expired), ANN);
    Await.together(
        8,
        thread ->
            assertEquals(
                "access-0-client",
                manager(machine).authorize(REQUEST).getAccessToken().getTokenValue()));
  }

  @Configuration(proxyBeanMethods = false)
  static class Watched {
    final Set<Boolean> onEventLoop = ConcurrentHashMap.newKeySet();

    @Bean
    Backend watchedBackend(@Value("${cachette.vault}") String address) {
      return timeout -> {
        Backend.Session session = Backend.at(address).connect(timeout);
        return (Backend.Session)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {Backend.Session.class},
                (self, method, arguments) -> {
                  onEventLoop.add(Schedulers.isInNonBlockingThread());
                  return method.invoke(session, arguments);
                });
      };
    }
  }

  @Test
  void reactiveApplicationRefreshesOnceAndNeverBlocksAnEventLoop() {
    ConfigurableApplicationContext context =
        start(
            List.of(Watched.class),
            with(registration, "spring.main.web-application-type=reactive"));
    assertEquals(Map.of(), context.getBeansOfType(OAuth2AuthorizedClientService.class));
    var registrations = context.getBean(ReactiveClientRegistrationRepository.class);
    var service = context.getBean(ReactiveOAuth2AuthorizedClientService.class);
    var manager =
        new AuthorizedClientServiceReactiveOAuth2AuthorizedClientManager(registrations, service);
    manager.setAuthorizedClientProvider(
        ReactiveOAuth2AuthorizedClientProviderBuilder.builder().refreshToken().build());
    service
        .saveAuthorizedClient(
            signedIn(registrations.findByRegistrationId("mail").block(), "ann", -5), ANN)
        .subscribeOn(Schedulers.parallel())
        .block();
    Await.together(
        16,
        thread ->
            assertEquals(
                "access-1-ann",
                manager
                    .authorize(REQUEST)
                    .subscribeOn(Schedulers.parallel())
                    .block()
                    .getAccessToken()
                    .getTokenValue()));
    service.removeAuthorizedClient("mail", "ann").subscribeOn(Schedulers.parallel()).block();
    assertNull(manager.authorize(REQUEST).block());
    assertEquals(1, issuer.refreshes.get());
    assertEquals(Set.of(false), context.getBean(Watched.class).onEventLoop);
  }

  @Test
  void rowsOfSpringsTableAreMovedOnceAndANewerClientIsKept() {
    PostgresServer.shared().sql("CREATE SCHEMA moved");
    ConfigurableApplicationContext context =
        start(
            with(
                with(registration, database("?currentSchema=moved")),
                "spring.sql.init.mode=always",
                "spring.sql.init.schema-locations=classpath:org/springframework/security/oauth2/client/oauth2-client-schema-postgres.sql"));
    DataSource database = context.getBean(DataSource.class);
    var table =
        new JdbcOAuth2AuthorizedClientService(
            new JdbcTemplate(database), context.getBean(ClientRegistrationRepository.class));
    table.saveAuthorizedClient(signedIn(mail(context), "ann", -5), ANN);
    table.saveAuthorizedClient(
        signedIn(mail(context), "bob", -5), new TestingAuthenticationToken("bob", ""));
    table.saveAuthorizedClient(
        signedIn(
            ClientRegistration.withClientRegistration(mail(context)).registrationId("gone").build(),
            "cy",
            5),
        ANN);
    service(context)
        .saveAuthorizedClient(
            signedIn(mail(context), "newer", 3600), new TestingAuthenticationToken("bob", ""));
    AtomicInteger moved = new AtomicInteger();
    Await.together(
        3,
        thread -> moved.addAndGet(context.getBean(AuthorizedClients.class).moveFromJdbc(database)));
    assertEquals(2, moved.get());
    assertEquals(
        List.of("gone"),
        new JdbcTemplate(database)
            .queryForList(
                "SELECT client_registration_id FROM oauth2_authorized_client", String.class));
    assertEquals(
        List.of("access-1-ann", "access-0-newer"),
        Stream.of("ann", "bob")
            .map(
                user ->
                    service(context)
                        .<OAuth2AuthorizedClient>loadAuthorizedClient("mail", user)
                        .getAccessToken()
                        .getTokenValue())
            .toList());
  }

  @Test
  void nothingIsSetUpWithoutARegistrationOrWhenTurnedOff() {
    assertEquals(Map.of(), start().getBeansOfType(OAuth2AuthorizedClientService.class));
    assertEquals(
        Map.of(),
        start(with(registration, "cachette.oauth2.enabled=false"))
            .getBeansOfType(AuthorizedClients.class));
  }
}
