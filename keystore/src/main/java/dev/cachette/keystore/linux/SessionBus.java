package dev.cachette.keystore.linux;

import dev.cachette.keystore.platform.KeystoreErrors;
import dev.cachette.keystore.platform.TimeLimit;
import dev.cachette.keystore.platform.Timeouts;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.freedesktop.dbus.connections.transports.AbstractTransport;
import org.freedesktop.dbus.exceptions.DBusException;
import org.freedesktop.dbus.messages.DBusSignal;
import org.freedesktop.dbus.messages.Error;
import org.freedesktop.dbus.messages.Message;
import org.freedesktop.dbus.messages.MethodReturn;
import org.jspecify.annotations.Nullable;

/**
 * One operation's connection to the Secret Service, with a time limit on every exchange. It uses
 * dbus-java's transport alone: the connection above that has thread pools, and one timeout for the
 * whole JVM.
 */
final class SessionBus implements AutoCloseable {
  /** The path that stands for "no object". */
  static final String NONE = "/";

  private static final String DAEMON = "org.freedesktop.DBus";
  private static final String SECRET = "org.freedesktop.Secret.";

  private final AbstractTransport transport;
  private final TimeLimit calls;
  private final TimeLimit prompts;
  private final Deque<Message> signals = new ArrayDeque<>();

  /** Becomes the unique name of whoever answers first, so a restart cannot go unnoticed. */
  private String service = "org.freedesktop.secrets";

  private SessionBus(AbstractTransport transport, Timeouts timeouts) {
    this.transport = transport;
    calls = new TimeLimit("The Secret Service", timeouts.call());
    prompts = new TimeLimit("The keyring's prompt", timeouts.prompt());
  }

  static SessionBus connect(Map<String, String> environment, Timeouts timeouts) {
    List<String> paths = BusSocket.paths(environment);
    return new TimeLimit("The session bus", timeouts.call())
        .call(
            () -> {
              SessionBus bus = new SessionBus(BusSocket.open(paths), timeouts);
              try {
                bus.callDaemon("Hello", null);
                return bus;
              } catch (IOException | DBusException | RuntimeException e) {
                bus.close();
                throw e;
              }
            });
  }

  /** Calls a method of the service itself. */
  DbusReply callService(String method, String signature, Object... arguments) {
    return call("/org/freedesktop/secrets", "Service", method, signature, arguments);
  }

  /** The type is the last part of an interface's name, such as {@code Item}. */
  DbusReply call(
      String path, String type, String method, @Nullable String signature, Object... arguments) {
    return calls.call(() -> exchange(service, path, SECRET + type, method, signature, arguments));
  }

  /** Calls a method of an interface that only some services have. */
  DbusReply callExtension(
      String path, String type, String method, String signature, Object... arguments) {
    return prompts.call(() -> exchange(service, path, type, method, signature, arguments));
  }

  DbusReply property(String path, String type, String name) {
    return calls.call(
        () -> exchange(service, path, DAEMON + ".Properties", "Get", "ss", SECRET + type, name));
  }

  /** Shows a prompt and waits for the person. The prompt's result is at index 1 of the reply. */
  DbusReply prompt(String path) {
    watch("type='signal',interface='" + SECRET + "Prompt',sender='" + service + "'");
    watch("type='signal',sender='" + DAEMON + "',member='NameOwnerChanged',arg0='" + service + "'");
    // Some services answer Prompt only once the person has, so both waits share the longer limit.
    DbusReply completed =
        prompts.call(
            () -> {
              exchange(service, path, SECRET + "Prompt", "Prompt", "s", "").requireSuccess();
              return completion(path);
            },
            () -> dismiss(path));
    if (completed.flag(0)) {
      throw KeystoreErrors.declined(
          "The keyring's prompt was dismissed, or there is no display to show it on. Unlock the"
              + " keyring and try again.");
    }
    return completed;
  }

  private void watch(String rule) {
    calls.call(() -> callDaemon("AddMatch", "s", rule)).requireSuccess();
  }

  private DbusReply completion(String path) throws IOException, DBusException {
    while (true) {
      Message message = signals.isEmpty() ? transport.readMessage() : signals.remove();
      if (!(message instanceof DBusSignal)) {
        continue;
      }
      if (service.equals(message.getSource())
          && path.equals(message.getPath())
          && "Completed".equals(message.getName())) {
        return reply("Prompt", message);
      }
      if (DAEMON.equals(message.getSource()) && "NameOwnerChanged".equals(message.getName())) {
        throw KeystoreErrors.unavailable(
            "The Secret Service stopped while its prompt was open. Start it and try again.");
      }
    }
  }

  private void dismiss(String path) {
    try {
      send(service, path, SECRET + "Prompt", "Dismiss", null);
    } catch (IOException | DBusException ignored) {
      // The connection is gone, which also ends its prompts.
    }
  }

  private DbusReply callDaemon(String method, @Nullable String signature, Object... arguments)
      throws IOException, DBusException {
    return exchange(DAEMON, "/org/freedesktop/DBus", DAEMON, method, signature, arguments);
  }

  private DbusReply exchange(
      String to,
      String path,
      String type,
      String method,
      @Nullable String signature,
      Object... arguments)
      throws IOException, DBusException {
    long serial = send(to, path, type, method, signature, arguments);
    while (true) {
      Message message = transport.readMessage();
      if (message instanceof DBusSignal) {
        signals.add(message);
      } else if ((message instanceof MethodReturn || message instanceof Error)
          && message.getReplySerial() == serial) {
        if (!DAEMON.equals(message.getSource())) {
          service = message.getSource();
        }
        return reply(method, message);
      }
    }
  }

  private long send(
      String to,
      String path,
      String type,
      String method,
      @Nullable String signature,
      Object... arguments)
      throws IOException, DBusException {
    Message call =
        transport
            .getMessageFactory()
            .createMethodCall(to, path, type, method, (byte) 0, signature, arguments);
    transport.writeMessage(call);
    return call.getSerial();
  }

  private static DbusReply reply(String method, Message message) throws DBusException {
    if (message instanceof Error) {
      return new DbusReply(method, message.getName(), new Object[0]);
    }
    Object[] values = message.getParameters();
    return new DbusReply(method, null, values == null ? new Object[0] : values);
  }

  /** The service drops this connection's session and prompts with it. */
  @Override
  public void close() {
    try {
      transport.close();
    } catch (IOException ignored) {
      // The operation's outcome is already known.
    }
  }
}
