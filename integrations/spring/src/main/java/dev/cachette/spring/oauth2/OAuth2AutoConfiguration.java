package dev.cachette.spring.oauth2;

import static java.util.Objects.requireNonNull;

import dev.cachette.Vault;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Primary;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClientService;
import org.springframework.security.oauth2.client.ReactiveOAuth2AuthorizedClientService;
import org.springframework.security.oauth2.client.endpoint.OAuth2AccessTokenResponseClient;
import org.springframework.security.oauth2.client.endpoint.OAuth2ClientCredentialsGrantRequest;
import org.springframework.security.oauth2.client.endpoint.OAuth2RefreshTokenGrantRequest;
import org.springframework.security.oauth2.client.endpoint.ReactiveOAuth2AccessTokenResponseClient;
import org.springframework.security.oauth2.client.endpoint.RestClientClientCredentialsTokenResponseClient;
import org.springframework.security.oauth2.client.endpoint.RestClientRefreshTokenTokenResponseClient;
import org.springframework.security.oauth2.client.endpoint.WebClientReactiveClientCredentialsTokenResponseClient;
import org.springframework.security.oauth2.client.endpoint.WebClientReactiveRefreshTokenTokenResponseClient;
import org.springframework.security.oauth2.client.registration.ClientRegistrationRepository;
import org.springframework.security.oauth2.client.registration.ReactiveClientRegistrationRepository;

/** Takes the place of Boot's services, which keep authorized clients in memory. */
@AutoConfiguration(
    beforeName = {
      "org.springframework.boot.autoconfigure.security.oauth2.client.OAuth2ClientAutoConfiguration",
      "org.springframework.boot.autoconfigure.security.oauth2.client.reactive.ReactiveOAuth2ClientAutoConfiguration",
      "org.springframework.boot.security.oauth2.client.autoconfigure.OAuth2ClientAutoConfiguration",
      "org.springframework.boot.security.oauth2.client.autoconfigure.reactive.ReactiveOAuth2ClientAutoConfiguration"
    })
@ConditionalOnClass(name = "org.springframework.security.oauth2.client.OAuth2AuthorizedClient")
@ConditionalOnProperty(name = "cachette.oauth2.enabled", matchIfMissing = true)
@EnableConfigurationProperties(OAuth2Properties.class)
public class OAuth2AutoConfiguration {
  @Configuration(proxyBeanMethods = false)
  @Conditional(HasRegistrations.Blocking.class)
  static class Blocking {
    @Bean
    @Primary
    @ConditionalOnMissingBean(OAuth2AuthorizedClientService.class)
    VaultClientService cachetteAuthorizedClientService(
        Vault vault,
        OAuth2Properties properties,
        ClientRegistrationRepository registrations,
        ObjectProvider<OAuth2AccessTokenResponseClient<OAuth2RefreshTokenGrantRequest>> refresh,
        ObjectProvider<OAuth2AccessTokenResponseClient<OAuth2ClientCredentialsGrantRequest>>
            credentials) {
      return new VaultClientService(
          vault,
          properties,
          new VaultClientService.Issuers(
              registrations::findByRegistrationId,
              refresh.getIfUnique(RestClientRefreshTokenTokenResponseClient::new)::getTokenResponse,
              credentials.getIfUnique(RestClientClientCredentialsTokenResponseClient::new)
                  ::getTokenResponse));
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.springframework.web.reactive.function.client.WebClient")
  @Conditional(HasRegistrations.Reactive.class)
  static class Reactive {
    @Bean
    @ConditionalOnMissingBean(ReactiveOAuth2AuthorizedClientService.class)
    ReactiveClientService cachetteReactiveAuthorizedClientService(
        Vault vault,
        OAuth2Properties properties,
        ReactiveClientRegistrationRepository registrations,
        ObjectProvider<ReactiveOAuth2AccessTokenResponseClient<OAuth2RefreshTokenGrantRequest>>
            refresh,
        ObjectProvider<ReactiveOAuth2AccessTokenResponseClient<OAuth2ClientCredentialsGrantRequest>>
            credentials) {
      var refreshing = refresh.getIfUnique(WebClientReactiveRefreshTokenTokenResponseClient::new);
      var fetching =
          credentials.getIfUnique(WebClientReactiveClientCredentialsTokenResponseClient::new);
      return new ReactiveClientService(
          new VaultClientService(
              vault,
              properties,
              new VaultClientService.Issuers(
                  id -> registrations.findByRegistrationId(id).block(),
                  request -> requireNonNull(refreshing.getTokenResponse(request).block()),
                  request -> requireNonNull(fetching.getTokenResponse(request).block()))));
    }
  }
}
