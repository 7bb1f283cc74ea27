package dev.cachette.keystore.platform;

import dev.cachette.crypto.KeySource.Binding;
import dev.cachette.crypto.KeySource.Enrolment;

/** One system's keystore. Making one contacts nothing and loads no native library. */
public interface PlatformKeystore {
  /** The bytes in a slot's secret. */
  int SECRET_LENGTH = 32;

  String kind();

  String name();

  /** Describes the keystore's state without prompting or storing anything. */
  String check();

  Enrolment enrol(Binding slot, String label);

  byte[] recover(Binding slot, byte[] hint);

  void discard(Binding slot);
}
