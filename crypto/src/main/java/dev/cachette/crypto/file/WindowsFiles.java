package dev.cachette.crypto.file;

import com.sun.jna.Function;
import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import com.sun.jna.WString;
import com.sun.jna.ptr.IntByReference;
import com.sun.jna.ptr.PointerByReference;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Makes files and folders whose DACL names only the process token's user, and inherits nothing.
 * Java can do neither. Only this class names JNA, which a runtime may lack.
 */
final class WindowsFiles {
  private static final int TOKEN_QUERY = 8;
  private static final int TOKEN_USER = 1;
  private static final int GENERIC_WRITE = 0x40000000;
  private static final int SHARE_ALL = 7;
  private static final int CREATE_NEW = 1;

  /** A normal file, and no link is followed. */
  private static final int FLAGS = 0x80 | 0x200000;

  private static final int FILE_EXISTS = 80;
  private static final int ALREADY_EXISTS = 183;

  private WindowsFiles() {}

  static void create(Path path, boolean folder) throws IOException {
    PointerByReference descriptor = new PointerByReference();
    String sddl = "D:P(A;" + (folder ? "OICI" : "") + ";FA;;;" + userSid(path) + ")";
    require(
        path,
        call(
            "advapi32",
            "ConvertStringSecurityDescriptorToSecurityDescriptorW",
            new WString(sddl),
            1,
            descriptor,
            null));
    try (Memory attributes = new Memory(3L * Native.POINTER_SIZE)) {
      attributes.clear();
      attributes.setInt(0, (int) attributes.size());
      attributes.setPointer(Native.POINTER_SIZE, descriptor.getValue());
      if (folder) {
        require(path, call("kernel32", "CreateDirectoryW", longName(path), attributes));
      } else {
        Pointer file =
            function("kernel32", "CreateFileW")
                .invokePointer(
                    new Object[] {
                      longName(path), GENERIC_WRITE, SHARE_ALL, attributes, CREATE_NEW, FLAGS, null
                    });
        require(
            path,
            !Pointer.createConstant(Native.POINTER_SIZE == 8 ? -1L : 0xffffffffL).equals(file));
        call("kernel32", "CloseHandle", file);
      }
    } finally {
      call("kernel32", "LocalFree", descriptor.getValue());
    }
  }

  private static String userSid(Path path) throws IOException {
    PointerByReference token = new PointerByReference();
    PointerByReference text = new PointerByReference();
    Pointer process = function("kernel32", "GetCurrentProcess").invokePointer(new Object[0]);
    require(path, call("advapi32", "OpenProcessToken", process, TOKEN_QUERY, token));
    try (Memory user = new Memory(256)) {
      require(
          path,
          call(
              "advapi32",
              "GetTokenInformation",
              token.getValue(),
              TOKEN_USER,
              user,
              (int) user.size(),
              new IntByReference()));
      require(path, call("advapi32", "ConvertSidToStringSidW", user.getPointer(0), text));
      return text.getValue().getWideString(0);
    } finally {
      call("kernel32", "LocalFree", text.getValue());
      call("kernel32", "CloseHandle", token.getValue());
    }
  }

  /** The prefix lifts the limit of 260 characters. */
  private static WString longName(Path path) {
    String name = path.toAbsolutePath().normalize().toString();
    return new WString(
        name.length() < 240
            ? name
            : name.startsWith("\\\\") ? "\\\\?\\UNC" + name.substring(1) : "\\\\?\\" + name);
  }

  private static Function function(String library, String name) {
    return Function.getFunction(library, name, Function.ALT_CONVENTION);
  }

  private static boolean call(String library, String name, @Nullable Object... arguments) {
    return function(library, name).invokeInt(arguments) != 0;
  }

  private static void require(Path path, boolean succeeded) throws IOException {
    if (succeeded) {
      return;
    }
    int error = Native.getLastError();
    throw error == FILE_EXISTS || error == ALREADY_EXISTS || Files.exists(path)
        ? new FileAlreadyExistsException(path.toString())
        : new FileSystemException(path.toString(), null, "Windows error " + error);
  }
}
