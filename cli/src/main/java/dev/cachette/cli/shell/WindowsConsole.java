package dev.cachette.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Native;
import com.sun.jna.Pointer;
import com.sun.jna.platform.win32.Kernel32;
import com.sun.jna.platform.win32.WinBase;
import com.sun.jna.platform.win32.WinNT;
import com.sun.jna.platform.win32.Wincon;
import com.sun.jna.ptr.IntByReference;
import com.sun.jna.win32.StdCallLibrary;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A handle of the console, read and written as UTF-16, so that its code page plays no part. */
record WindowsConsole(WinNT.HANDLE handle) {
  private static final Calls CALLS = Native.load("kernel32", Calls.class);
  private static final int END_OF_INPUT = 0x1a;
  private static final int CHUNK = 4096;

  /** The calls that jna-platform lacks, or has only as ANSI. */
  public interface Calls extends StdCallLibrary {
    boolean ReadConsoleW(
        WinNT.HANDLE console,
        char[] text,
        int length,
        IntByReference read,
        @Nullable Pointer control);

    boolean WriteConsoleW(
        WinNT.HANDLE console,
        char[] text,
        int length,
        IntByReference written,
        @Nullable Pointer reserved);

    boolean ReadConsoleInputW(WinNT.HANDLE console, short[] event, int count, IntByReference read);
  }

  /** Returns a standard stream, if it is the console. */
  static Optional<WindowsConsole> standard(int number) {
    WinNT.HANDLE handle = Kernel32.INSTANCE.GetStdHandle(Wincon.STD_INPUT_HANDLE - number);
    return Kernel32.INSTANCE.GetConsoleMode(handle, new IntByReference())
        ? Optional.of(new WindowsConsole(handle))
        : Optional.empty();
  }

  /** Opens {@code CONIN$} or {@code CONOUT$}, for the rest of the process's life. */
  static WindowsConsole device(String name) {
    return new WindowsConsole(
        Kernel32.INSTANCE.CreateFile(
            name,
            WinNT.GENERIC_READ | WinNT.GENERIC_WRITE,
            WinNT.FILE_SHARE_READ | WinNT.FILE_SHARE_WRITE,
            null,
            WinNT.OPEN_EXISTING,
            0,
            null));
  }

  int mode() throws IOException {
    IntByReference mode = new IntByReference();
    require(Kernel32.INSTANCE.GetConsoleMode(handle, mode));
    return mode.getValue();
  }

  boolean setMode(int mode) {
    return Kernel32.INSTANCE.SetConsoleMode(handle, mode);
  }

  /** Gives what is typed as UTF-8, up to Ctrl+Z. */
  InputStream input() {
    return new InputStream() {
      private ByteBuffer pending = ByteBuffer.allocate(0);

      @Override
      public int read() throws IOException {
        if (!pending.hasRemaining()) {
          char first = readChar();
          if (first == END_OF_INPUT) {
            return -1;
          }
          pending =
              UTF_8
                  .newEncoder()
                  .encode(
                      CharBuffer.wrap(
                          Character.isHighSurrogate(first)
                              ? new char[] {first, readChar()}
                              : new char[] {first}));
        }
        return pending.get() & 0xff;
      }

      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        int next = length == 0 ? -1 : read();
        if (next < 0) {
          return length == 0 ? 0 : -1;
        }
        into[offset] = (byte) next;
        return 1;
      }
    };
  }

  private char readChar() throws IOException {
    char[] one = new char[1];
    IntByReference count = new IntByReference();
    require(CALLS.ReadConsoleW(handle, one, 1, count, null));
    return count.getValue() == 0 ? END_OF_INPUT : one[0];
  }

  /** Reads until the console falls silent, and returns whether any text but line ends came. */
  boolean discardInput() throws IOException {
    boolean text = false;
    // An INPUT_RECORD: its type is at 0, whether a key went down at 2, and the character at 7.
    short[] event = new short[10];
    while (Kernel32.INSTANCE.WaitForSingleObject(handle, 100) == WinBase.WAIT_OBJECT_0) {
      require(CALLS.ReadConsoleInputW(handle, event, 1, new IntByReference()));
      text |= event[0] == 1 && event[2] != 0 && "\0\r\n".indexOf((char) event[7]) < 0;
    }
    return text;
  }

  /** Takes UTF-8, in writes of whole characters. */
  OutputStream output() {
    return new OutputStream() {
      @Override
      public void write(int b) throws IOException {
        write(new byte[] {(byte) b}, 0, 1);
      }

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        char[] text = new String(bytes, offset, length, UTF_8).toCharArray();
        IntByReference written = new IntByReference();
        for (int at = 0; at < text.length; at += written.getValue()) {
          char[] chunk = Arrays.copyOfRange(text, at, Math.min(text.length, at + CHUNK));
          require(CALLS.WriteConsoleW(handle, chunk, chunk.length, written, null));
        }
      }
    };
  }

  private static void require(boolean succeeded) throws IOException {
    if (!succeeded) {
      throw new IOException("Windows error " + Native.getLastError());
    }
  }
}
