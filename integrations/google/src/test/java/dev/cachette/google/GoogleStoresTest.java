package dev.cachette.google;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.api.client.auth.oauth2.AuthorizationCodeFlow;
import com.google.api.client.auth.oauth2.BearerToken;
import com.google.api.client.auth.oauth2.ClientParametersAuthentication;
import com.google.api.client.auth.oauth2.StoredCredential;
import com.google.api.client.http.GenericUrl;
import com.google.api.client.http.javanet.NetHttpTransport;
import com.google.api.client.json.gson.GsonFactory;
import com.google.api.client.util.store.DataStore;
import com.google.api.client.util.store.DataStoreFactory;
import com.google.auth.oauth2.ClientId;
import com.google.auth.oauth2.UserAuthorizer;
import dev.cachette.Item;
import dev.cachette.StoredValue;
import dev.cachette.Vault;
import dev.cachette.fixtures.TokenIssuer;
import java.io.IOException;
import java.io.ObjectInputFilter;
import java.io.Serializable;
import java.net.URI;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Google's real libraries, against an issuer on loopback. */
class GoogleStoresTest {
  private static final AtomicInteger DESERIALIZED = new AtomicInteger();

  record Note(String text) implements Serializable {
    Note {
      DESERIALIZED.incrementAndGet();
    }
  }

  private final Vault vault = Vault.inMemory();
  private TokenIssuer issuer;

  @BeforeEach
  void start() throws IOException {
    issuer = new TokenIssuer();
  }

  @AfterEach
  void stop() {
    issuer.close();
    vault.close();
  }

  private AuthorizationCodeFlow flow() throws IOException {
    return new AuthorizationCodeFlow.Builder(
            BearerToken.authorizationHeaderAccessMethod(),
            new NetHttpTransport(),
            GsonFactory.getDefaultInstance(),
            new GenericUrl(issuer.url()),
            new ClientParametersAuthentication("client", "secret"),
            "client",
            issuer.url())
        .setDataStoreFactory(new VaultDataStoreFactory(vault))
        .build();
  }

  @Test
  void flowStoresACredentialAndEachRefreshOfIt() throws IOException {
    flow().createAndStoreCredential(flow().newTokenRequest("ann").execute(), "ann");
    assertTrue(flow().loadCredential("ann").refreshToken());
    assertTrue(flow().loadCredential("ann").refreshToken());
    assertEquals("access-2-ann", flow().loadCredential("ann").getAccessToken());
    assertTrue(flow().loadCredential("ann").getExpiresInSeconds() > 3000);
    assertNull(flow().loadCredential("bob"));
  }

  @Test
  void authorizerStoresItsTokens() throws IOException {
    UserAuthorizer authorizer =
        UserAuthorizer.newBuilder()
            .setClientId(ClientId.of("client", "secret"))
            .setScopes(List.of("mail"))
            .setTokenServerUri(URI.create(issuer.url()))
            .setUserAuthUri(URI.create(issuer.url()))
            .setTokenStore(new VaultTokenStore(vault.namespace("users")))
            .build();
    authorizer.getAndStoreCredentialsFromCode("ann", "ann", URI.create(issuer.url()));
    assertEquals("access-0-ann", authorizer.getCredentials("ann").getAccessToken().getTokenValue());
    authorizer.getTokenStore().delete("ann");
    assertNull(authorizer.getCredentials("ann"));
  }

  @Test
  void storeKeepsItsContractAndItsStoredForm() throws IOException {
    vault
        .namespace("google/a")
        .set(
            Item.raw("frozen"),
            StoredValue.ofJson("{\"accessToken\":\"a\",\"refreshToken\":null,\"expiresAt\":5}"));
    DataStore<Serializable> store = new VaultDataStoreFactory(vault).getDataStore("a");
    store.set("text", "value").delete(null);
    assertEquals(
        List.of(
            new StoredCredential().setAccessToken("a").setExpirationTimeMilliseconds(5L), "value"),
        store.values());
    assertEquals(Set.of("text"), store.delete("frozen").keySet());
    assertNull(store.get(null));
    assertTrue(store.clear().isEmpty());
  }

  @Test
  void onlyAllowedClassesAreDeserialized() throws IOException {
    Note note = new Note("text");
    DataStore<Note> allowing =
        new VaultDataStoreFactory(
                vault, ObjectInputFilter.Config.createFilter(Note.class.getName()))
            .getDataStore("a");
    assertEquals(note, allowing.set("note", note).get("note"));
    int before = DESERIALIZED.get();
    for (DataStoreFactory refusing :
        List.of(
            new VaultDataStoreFactory(vault),
            new VaultDataStoreFactory(
                vault, ObjectInputFilter.Config.createFilter("maxdepth=9")))) {
      assertThrows(IOException.class, () -> refusing.getDataStore("a").get("note"));
      assertThrows(IOException.class, () -> refusing.getDataStore("a").set("other", note));
    }
    assertEquals(before, DESERIALIZED.get());
    assertEquals(Set.of("note"), allowing.keySet());
  }
}
