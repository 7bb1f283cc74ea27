package dev.cachette.keystore.linux;

import java.util.List;

/**
 * KWallet saves an entry five seconds after taking it, unless its own interface is told to save
 * now.
 */
final class KWalletSync {
  private static final String TYPE = "org.kde.KWallet";
  private static final String CALLER = "Cachette";
  private static final List<String> PATHS =
      List.of("/modules/kwalletd5", "/modules/kwalletd6", "/ksecretd");

  private KWalletSync() {}

  /** Returns once the collection is on the disk. On any other service it does nothing. */
  static void save(SessionBus bus, String collection) {
    for (String path : PATHS) {
      if (bus.callExtension(path, TYPE, "isOpen", "s", "").succeeded()) {
        String wallet = bus.property(collection, "Collection", "Label").text(0);
        // Opening a wallet by any other name would prompt.
        if (bus.callExtension(path, TYPE, "isOpen", "s", wallet).flag(0)) {
          int handle = bus.callExtension(path, TYPE, "open", "sxs", wallet, 0L, CALLER).number(0);
          bus.callExtension(path, TYPE, "sync", "is", handle, CALLER).requireSuccess();
          bus.callExtension(path, TYPE, "close", "ibs", handle, false, CALLER);
        }
        return;
      }
    }
  }
}
