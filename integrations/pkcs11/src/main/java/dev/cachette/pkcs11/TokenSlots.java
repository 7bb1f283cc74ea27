package dev.cachette.pkcs11;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Function;
import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.NativeLong;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.NativeLongByReference;
import com.sun.jna.ptr.PointerByReference;
import dev.cachette.error.KeystoreUnavailableException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Finds a token by its label, which the JDK's provider cannot. Trying the PIN on each token instead
 * could lock the others.
 */
final class TokenSlots {
  // Places in CK_FUNCTION_LIST.
  private static final int INITIALIZE = 0;
  private static final int GET_SLOT_LIST = 4;
  private static final int GET_TOKEN_INFO = 6;
  private static final int OS_LOCKING_OK = 2;
  private static final int MOST_SLOTS = 1024;
  private static final int LABEL = 32;

  /** A library must not be unloaded once it is initialised. */
  private static final Set<NativeLibrary> LOADED = ConcurrentHashMap.newKeySet();

  private TokenSlots() {}

  static long find(Pkcs11Uri uri) {
    Pointer functions = functions(uri);
    List<Long> found = new ArrayList<>();
    try (Memory settings = new Memory(64);
        Memory slots = new Memory((long) MOST_SLOTS * NativeLong.SIZE);
        Memory info = new Memory(512)) {
      settings.clear();
      settings.setNativeLong(4L * Native.POINTER_SIZE, new NativeLong(OS_LOCKING_OK));
      // This fails harmlessly if it has been done, and any other failure shows in the next call.
      succeeds(functions, INITIALIZE, settings);
      NativeLongByReference count = new NativeLongByReference(new NativeLong(MOST_SLOTS));
      int listed =
          succeeds(functions, GET_SLOT_LIST, (byte) 1, slots, count)
              ? count.getValue().intValue()
              : 0;
      for (int n = 0; n < listed; n++) {
        NativeLong slot = slots.getNativeLong((long) n * NativeLong.SIZE);
        if (succeeds(functions, GET_TOKEN_INFO, slot, info)
            && new String(info.getByteArray(0, LABEL), UTF_8).stripTrailing().equals(uri.token())) {
          found.add(slot.longValue());
        }
      }
    }
    if (found.size() != 1) {
      throw new KeystoreUnavailableException(
          uri.library()
              + " has "
              + found.size()
              + " tokens with the label "
              + uri.token()
              + ". Check that the token is there, and the library's configuration.");
    }
    return found.get(0);
  }

  private static Pointer functions(Pkcs11Uri uri) {
    try {
      NativeLibrary library = NativeLibrary.getInstance(uri.library());
      LOADED.add(library);
      PointerByReference list = new PointerByReference();
      library.getFunction("C_GetFunctionList").invokeInt(new Object[] {list});
      // The list starts with two bytes of version, and is packed on Windows.
      return list.getValue().share(Platform.isWindows() ? 2 : Native.POINTER_SIZE);
    } catch (LinkageError e) {
      throw new KeystoreUnavailableException(
          uri.library() + " did not load as a PKCS#11 library. Check module-path.", e);
    }
  }

  private static boolean succeeds(Pointer functions, int place, Object... arguments) {
    return Function.getFunction(functions.getPointer((long) place * Native.POINTER_SIZE))
            .invokeInt(arguments)
        == 0;
  }
}
