package dev.cachette.examples.desktop;

import dev.cachette.Item;
import dev.cachette.Items;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;

/** What the client stores. The three items are one sealed record, so they change together. */
final class Account {
  record Profile(String email, Instant signedIn) {}

  static final Item<Profile> PROFILE = Item.of("profile", Profile.class);
  static final Item<String> ACCESS_TOKEN =
      Item.of("access-token", String.class).withTtl(Duration.ofHours(1));
  static final Item<String> REFRESH_TOKEN = Item.of("refresh-token", String.class);

  private Account() {}

  /** A real client would get its tokens from an issuer; these are made up. */
  static void signIn(Items account, String email) {
    account.set(PROFILE, new Profile(email, Instant.now()));
    account.set(ACCESS_TOKEN, UUID.randomUUID().toString());
    account.set(REFRESH_TOKEN, UUID.randomUUID().toString());
  }
}
