package dev.cachette.cli.access;

import dev.cachette.crypto.KeySource;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.keystore.OsKeystore;

/** The OS keystore, loaded only by a command that needs it. */
public interface LazyKeystore {
  LazyKeystore SYSTEM =
      new LazyKeystore() {
        @Override
        public KeySource source() {
          return OsKeystore.forApp("cachette");
        }

        @Override
        public String check() {
          OsKeystore keystore = OsKeystore.forApp("cachette");
          return keystore.name() + ", " + keystore.check();
        }
      };

  KeySource source();

  /** Names the keystore and its state, or throws {@link KeystoreUnavailableException}. */
  String check();
}
