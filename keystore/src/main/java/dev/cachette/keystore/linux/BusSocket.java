package dev.cachette.keystore.linux;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.keystore.platform.KeystoreErrors;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.ServiceLoader;
import org.freedesktop.dbus.connections.BusAddress;
import org.freedesktop.dbus.connections.config.TransportConfig;
import org.freedesktop.dbus.connections.transports.AbstractTransport;
import org.freedesktop.dbus.exceptions.TransportConfigurationException;
import org.freedesktop.dbus.spi.transport.ITransportProvider;

/** Finds the session bus from the environment, and opens its socket. It never starts a bus. */
final class BusSocket {
  private static final String ADDRESS = "DBUS_SESSION_BUS_ADDRESS";
  private static final String NO_BUS =
      "There is no Secret Service without a desktop session's bus, as is usual over SSH, in a"
          + " container and under WSL: ";

  private BusSocket() {}

  /** Returns the sockets to try, in order. */
  static List<String> paths(Map<String, String> environment) {
    String addresses = environment.getOrDefault(ADDRESS, "");
    if (addresses.isBlank()) {
      String runtime = environment.getOrDefault("XDG_RUNTIME_DIR", "");
      if (runtime.isBlank()) {
        throw KeystoreErrors.unavailable(NO_BUS + ADDRESS + " is not set.");
      }
      return List.of(runtime + "/bus");
    }
    List<String> paths = new ArrayList<>();
    for (String address : addresses.split(";", -1)) {
      if (address.startsWith("unix:")) {
        for (String part : address.substring("unix:".length()).split(",", -1)) {
          if (part.startsWith("path=")) {
            paths.add(unescape(part.substring("path=".length())));
          }
        }
      }
    }
    if (paths.isEmpty()) {
      throw KeystoreErrors.unavailable(
          ADDRESS
              + " names no unix:path= socket, the only kind of session bus that Cachette can"
              + " reach. Abstract sockets and TCP are not supported.");
    }
    return paths;
  }

  private static String unescape(String value) {
    try {
      return URLDecoder.decode(value.replace("+", "%2b"), UTF_8);
    } catch (IllegalArgumentException e) {
      throw KeystoreErrors.unavailable(ADDRESS + " has a malformed % escape. Correct it.", e);
    }
  }

  /** Connects and authenticates. It blocks until that ends or the thread is interrupted. */
  static AbstractTransport open(List<String> paths)
      throws TransportConfigurationException, IOException {
    IOException failure = null;
    for (String path : paths) {
      AbstractTransport transport = transport(path);
      boolean connected = false;
      try {
        transport.connect();
        connected = !Thread.currentThread().isInterrupted();
        if (connected) {
          return transport;
        }
      } catch (IOException e) {
        failure = e;
      } finally {
        if (!connected) {
          transport.close();
        }
      }
    }
    throw KeystoreErrors.unavailable(
        NO_BUS + "none accepts a connection at " + String.join(" or ", paths) + ".", failure);
  }

  /** Goes around dbus-java's builder, which logs each connection and retries for ten seconds. */
  private static AbstractTransport transport(String path)
      throws TransportConfigurationException, IOException {
    BusAddress address = BusAddress.of("unix:path=/").addParameter("path", path);
    TransportConfig config = new TransportConfig(address);
    // The JDK reports user 0 for one that has no passwd entry, and the bus then refuses us.
    Path self = Path.of("/proc/self");
    if (Files.exists(self)
        && Files.getAttribute(self, "unix:uid") instanceof Integer uid
        && uid != 0) {
      config.getSaslConfig().setSaslUid(OptionalLong.of(Integer.toUnsignedLong(uid)));
    }
    for (ITransportProvider provider :
        ServiceLoader.load(ITransportProvider.class, BusSocket.class.getClassLoader())) {
      if ("unix".equalsIgnoreCase(provider.getSupportedBusType())) {
        return provider.createTransport(address, config);
      }
    }
    throw KeystoreErrors.unavailable(
        "dbus-java has no transport. Add dbus-java-transport-native-unixsocket, with its"
            + " META-INF/services files, to the application.");
  }
}
