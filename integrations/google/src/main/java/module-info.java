import org.jspecify.annotations.NullMarked;

/** Google's DataStoreFactory and TokenStore in a vault. */
@NullMarked
module dev.cachette.google {
  requires transitive dev.cachette;
  requires static transitive com.google.api.client;
  requires static com.google.api.client.auth;
  requires static transitive com.google.auth.oauth2;

  exports dev.cachette.google;
}
