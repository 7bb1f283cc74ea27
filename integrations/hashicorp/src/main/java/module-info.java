import org.jspecify.annotations.NullMarked;

/** The transit engine of HashiCorp Vault or OpenBao as a key source. */
@NullMarked
module dev.cachette.hashicorp {
  requires transitive dev.cachette.crypto;
  requires transitive java.net.http;
  requires com.fasterxml.jackson.databind;

  exports dev.cachette.hashicorp;

  provides dev.cachette.crypto.KeySourceProvider with
      dev.cachette.hashicorp.provider.TransitProvider;
}
