package dev.cachette.spring.oauth2;

import dev.cachette.spring.AuthorizedClients;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import javax.sql.DataSource;
import org.springframework.security.core.Authentication;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClient;
import org.springframework.security.oauth2.client.ReactiveOAuth2AuthorizedClientService;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Moves each call off the event loop. */
record ReactiveClientService(VaultClientService blocking)
    implements ReactiveOAuth2AuthorizedClientService, AuthorizedClients, AutoCloseable {
  @Override
  public <T extends OAuth2AuthorizedClient> Mono<T> loadAuthorizedClient(
      String registrationId, String principalName) {
    return Mono.<T>fromCallable(() -> blocking.loadAuthorizedClient(registrationId, principalName))
        .subscribeOn(Schedulers.boundedElastic());
  }

  @Override
  public Mono<Void> saveAuthorizedClient(OAuth2AuthorizedClient client, Authentication principal) {
    return write(() -> blocking.saveAuthorizedClient(client, principal));
  }

  @Override
  public Mono<Void> removeAuthorizedClient(String registrationId, String principalName) {
    return write(() -> blocking.removeAuthorizedClient(registrationId, principalName));
  }

  /** A write goes on if its request is cancelled, so that a closed tab does not undo a sign-out. */
  private static Mono<Void> write(Runnable call) {
    return Mono.fromFuture(
        () -> CompletableFuture.runAsync(call, Schedulers.boundedElastic()::schedule), true);
  }

  @Override
  public Optional<String> refreshToken(String registrationId, String principalName) {
    return blocking.refreshToken(registrationId, principalName);
  }

  @Override
  public int moveFromJdbc(DataSource database) {
    return blocking.moveFromJdbc(database);
  }

  @Override
  public void close() {
    blocking.close();
  }
}
