package dev.cachette.keystore.windows;

import com.sun.jna.platform.win32.Crypt32Util;
import com.sun.jna.platform.win32.Win32Exception;
import com.sun.jna.platform.win32.WinCrypt;
import dev.cachette.keystore.windows.DataProtection.Result;

/**
 * Calls crypt32.dll through jna-platform, which clears and frees the native buffers. This class has
 * run under Wine, but not on Windows.
 */
final class Crypt32Binding implements DataProtection {
  private static final int FLAGS = WinCrypt.CRYPTPROTECT_UI_FORBIDDEN;

  @Override
  public Result protect(byte[] data, byte[] entropy, String description) {
    try {
      return Result.of(Crypt32Util.cryptProtectData(data, entropy, FLAGS, description, null));
    } catch (Win32Exception e) {
      return Result.failure(e.getErrorCode());
    }
  }

  @Override
  public Result unprotect(byte[] blob, byte[] entropy) {
    try {
      return Result.of(Crypt32Util.cryptUnprotectData(blob, entropy, FLAGS, null));
    } catch (Win32Exception e) {
      return Result.failure(e.getErrorCode());
    }
  }
}
