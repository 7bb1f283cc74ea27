package dev.cachette.examples.spring;

import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Profile;
import org.springframework.http.client.SimpleClientHttpRequestFactory;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.oauth2.client.JdbcOAuth2AuthorizedClientService;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClient;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClientService;
import org.springframework.security.oauth2.client.annotation.RegisteredOAuth2AuthorizedClient;
import org.springframework.security.oauth2.client.registration.ClientRegistrationRepository;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.client.RestClient;

/** Reads each user's mail with that user's OAuth 2 token. Nothing here names Cachette. */
@SpringBootApplication
@RestController
public class MailApplication {
  private final RestClient mail;

  MailApplication(@Value("${mail.url}") String url) {
    mail =
        RestClient.builder()
            .requestFactory(new SimpleClientHttpRequestFactory())
            .baseUrl(url)
            .build();
  }

  public static void main(String[] arguments) {
    SpringApplication.run(MailApplication.class, arguments);
  }

  /** Sends a user who has no token to the issuer, and then back here. */
  @GetMapping("/inbox")
  @Nullable String inbox(@RegisteredOAuth2AuthorizedClient("mail") OAuth2AuthorizedClient client) {
    return mail.get()
        .uri("/inbox")
        .headers(headers -> headers.setBearerAuth(client.getAccessToken().getTokenValue()))
        .retrieve()
        .body(String.class);
  }

  /** Every name is a user with the same password, which stands in for a real sign-in. */
  @Bean
  static SecurityFilterChain security(HttpSecurity http, @Value("${demo.password}") String password)
      throws Exception {
    return http.authorizeHttpRequests(requests -> requests.anyRequest().authenticated())
        .httpBasic(Customizer.withDefaults())
        .oauth2Client(Customizer.withDefaults())
        .userDetailsService(name -> User.withUsername(name).password("{noop}" + password).build())
        .build();
  }

  /** Spring's own store, to compare with. */
  @Bean
  @Profile("jdbc")
  static OAuth2AuthorizedClientService table(
      JdbcTemplate jdbc, ClientRegistrationRepository registrations) {
    return new JdbcOAuth2AuthorizedClientService(jdbc, registrations);
  }
}
