import org.jspecify.annotations.NullMarked;

/** MSAL4J's token cache in a vault. */
@NullMarked
module dev.cachette.msal {
  requires transitive dev.cachette;
  requires transitive com.microsoft.aad.msal4j;

  exports dev.cachette.msal;
}
