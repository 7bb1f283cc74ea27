package dev.cachette.keystore;

import dev.cachette.fixtures.DesktopKeyring;
import dev.cachette.fixtures.KeePassXc;

class KeePassXcTest extends DesktopKeyringCases {
  @Override
  DesktopKeyring newKeyring() {
    return new KeePassXc();
  }
}
