package dev.cachette.stacks;

import dev.cachette.spring.boot.VaultAutoConfiguration;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.jdbc.DataSourceAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.crypto.password.PasswordEncoder;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.server.authorization.InMemoryOAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.OAuth2TokenType;
import org.springframework.security.oauth2.server.authorization.client.InMemoryRegisteredClientRepository;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClient;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;
import org.springframework.security.oauth2.server.authorization.config.annotation.web.configurers.OAuth2AuthorizationServerConfigurer;
import org.springframework.security.oauth2.server.authorization.settings.OAuth2TokenFormat;
import org.springframework.security.oauth2.server.authorization.settings.TokenSettings;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenClaimsContext;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenCustomizer;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.authentication.logout.LogoutFilter;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RestController;

/**
 * Spring Authorization Server, whose refresh tokens work once, with an inbox behind its access
 * tokens.
 */
final class AuthorizationServer implements AutoCloseable {
  static final String CLIENT_SECRET = "client-secret-0451";

  /**
   * Longer than Spring's clock skew of a minute, so that Spring's own store does not refresh on
   * every request.
   */
  static final Duration LIFETIME = Duration.ofSeconds(85);

  private final ConfigurableApplicationContext context;
  final Grants grants;

  /** Counts what the issuer is asked. */
  static final class Grants {
    final Map<String, AtomicInteger> refreshes = new ConcurrentHashMap<>();
    final AtomicInteger refused = new AtomicInteger();
    final Set<String> tokens = ConcurrentHashMap.newKeySet();
  }

  AuthorizationServer() {
    context =
        new SpringApplicationBuilder(Setup.class)
            .run(
                "--spring.config.name=none",
                "--server.address=127.0.0.1",
                "--server.port=0",
                "--logging.level.root=error",
                "--spring.main.banner-mode=off",
                // One at a time, since its store in memory would let two requests spend one token.
                "--server.tomcat.threads.max=1",
                "--server.tomcat.threads.min-spare=1");
    grants = context.getBean(Grants.class);
  }

  String url() {
    return "http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port");
  }

  @Override
  public void close() {
    context.close();
  }

  @Configuration(proxyBeanMethods = false)
  @EnableAutoConfiguration(
      exclude = {DataSourceAutoConfiguration.class, VaultAutoConfiguration.class})
  @RestController
  static class Setup {
    private final OAuth2AuthorizationService authorizations =
        new InMemoryOAuth2AuthorizationService();
    private final Grants grants = new Grants();
    private final Map<String, String> owners = new HashMap<>();

    @Bean
    Grants grants() {
      return grants;
    }

    @Bean
    OAuth2AuthorizationService authorizations() {
      return authorizations;
    }

    @Bean
    @SuppressWarnings("deprecation") // A real hash would take all the time.
    PasswordEncoder passwords() {
      return org.springframework.security.crypto.password.NoOpPasswordEncoder.getInstance();
    }

    @Bean
    RegisteredClientRepository clients() {
      return new InMemoryRegisteredClientRepository(
          RegisteredClient.withId("mail")
              .clientId("mail")
              .clientSecret(CLIENT_SECRET)
              .authorizationGrantType(AuthorizationGrantType.AUTHORIZATION_CODE)
              .authorizationGrantType(AuthorizationGrantType.REFRESH_TOKEN)
              .redirectUri("http://127.0.0.1/authorize/oauth2/code/mail")
              .tokenSettings(
                  TokenSettings.builder()
                      .accessTokenFormat(OAuth2TokenFormat.REFERENCE)
                      .accessTokenTimeToLive(LIFETIME)
                      .reuseRefreshTokens(false)
                      .build())
              .build());
    }

    @Bean
    SecurityFilterChain issuer(HttpSecurity http) throws Exception {
      return http.with(
              OAuth2AuthorizationServerConfigurer.authorizationServer(), Customizer.withDefaults())
          .addFilterBefore(
              (request, response, chain) -> {
                String user = ((HttpServletRequest) request).getHeader("X-User");
                if (user != null) {
                  SecurityContextHolder.getContext()
                      .setAuthentication(
                          UsernamePasswordAuthenticationToken.authenticated(user, null, List.of()));
                }
                chain.doFilter(request, response);
                if (request.getParameter("refresh_token") != null
                    && ((HttpServletResponse) response).getStatus() != 200) {
                  grants.refused.incrementAndGet();
                }
              },
              LogoutFilter.class)
          .build();
    }

    @Bean
    OAuth2TokenCustomizer<OAuth2TokenClaimsContext> counter() {
      return token -> {
        if (AuthorizationGrantType.REFRESH_TOKEN.equals(token.getAuthorizationGrantType())) {
          grants
              .refreshes
              .computeIfAbsent(token.getPrincipal().getName(), user -> new AtomicInteger())
              .incrementAndGet();
        }
      };
    }

    /** An access token stays good after its refresh, as a signed one would. */
    @GetMapping("/inbox")
    String inbox(@RequestHeader("Authorization") String header) {
      return owners.computeIfAbsent(
          header.substring("Bearer ".length()),
          token -> {
            OAuth2Authorization grant =
                authorizations.findByToken(token, OAuth2TokenType.ACCESS_TOKEN);
            grants.tokens.addAll(
                List.of(token, grant.getRefreshToken().getToken().getTokenValue()));
            return grant.getPrincipalName();
          });
    }
  }
}
