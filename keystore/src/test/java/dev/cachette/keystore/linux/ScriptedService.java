package dev.cachette.keystore.linux;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import dev.cachette.fixtures.PrivateBus;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.function.Supplier;
import javax.crypto.Cipher;
import org.freedesktop.dbus.DBusPath;
import org.freedesktop.dbus.connections.transports.AbstractTransport;
import org.freedesktop.dbus.connections.transports.TransportBuilder;
import org.freedesktop.dbus.exceptions.DBusException;
import org.freedesktop.dbus.messages.Message;
import org.freedesktop.dbus.messages.MessageFactory;
import org.freedesktop.dbus.messages.MethodCall;
import org.freedesktop.dbus.messages.MethodReturn;
import org.freedesktop.dbus.types.UInt32;
import org.freedesktop.dbus.types.Variant;

/** A small Secret Service on a private bus, which misbehaves as a test tells it to. */
public final class ScriptedService implements AutoCloseable {
  /** What happens instead of one method's answer. */
  public enum Fault {
    REFUSE,
    SILENCE,
    NONSENSE,
    EXIT
  }

  /** What becomes of a prompt. */
  public enum Person {
    ACCEPTS,
    DISMISSES,
    IS_AWAY,
    KILLS_THE_SERVICE
  }

  static final String ROOT = "/org/freedesktop/secrets/collection/";
  private static final DBusPath NONE = new DBusPath("/");
  private static final DBusPath PROMPT = new DBusPath("/org/freedesktop/secrets/prompt/p");

  record ServiceItem(String collection, Object attributes, byte[] text) {}

  /** Each collection's path, and whether it is locked. */
  final Map<String, Boolean> collections = new ConcurrentHashMap<>(Map.of(ROOT + "main", false));

  final Map<String, String> aliases = new ConcurrentHashMap<>(Map.of("default", ROOT + "main"));
  final Map<String, ServiceItem> entries = new ConcurrentHashMap<>();
  final CountDownLatch prompted = new CountDownLatch(1);
  final CountDownLatch dismissed = new CountDownLatch(1);
  public final List<String> calls = new CopyOnWriteArrayList<>();
  public volatile Set<String> algorithms = Set.of("plain", TransportCipher.ALGORITHM);
  public volatile boolean forgetsWrites;
  volatile Person person = Person.ACCEPTS;
  volatile boolean hidesLockedEntries;
  volatile boolean confirmsChanges;
  volatile String algorithmInUse;

  private final Map<String, Fault> faults = new ConcurrentHashMap<>();
  private final AbstractTransport transport;
  private final MessageFactory messages;
  private final TransportCipher cipher = new TransportCipher();
  private final Thread thread = new Thread(this::serve, "scripted-service");
  private volatile Exception crash;
  private byte[] peer;
  private Supplier<Variant<?>> onAccept;
  private int made;

  public ScriptedService(PrivateBus bus) throws Exception {
    transport = TransportBuilder.create(bus.address()).build();
    messages = transport.getMessageFactory();
    askDaemon("Hello", null);
    askDaemon("RequestName", "su", "org.freedesktop.secrets", new UInt32(3));
    thread.start();
  }

  /** Spoils the next call of a method. */
  public void once(String method, Fault fault) {
    faults.put(method, fault);
  }

  public int entryCount() {
    return entries.size();
  }

  private void askDaemon(String method, String signature, Object... arguments) throws Exception {
    String name = "org.freedesktop.DBus";
    transport.writeMessage(
        messages.createMethodCall(
            name, "/org/freedesktop/DBus", name, method, (byte) 0, signature, arguments));
    Message answer;
    do {
      answer = transport.readMessage();
    } while (!(answer instanceof MethodReturn));
  }

  private void serve() {
    try (transport) {
      while (true) {
        if (transport.readMessage() instanceof MethodCall call) {
          calls.add(call.getName());
          Fault fault = faults.remove(call.getName());
          if (fault == null) {
            answer(call, call.getParameters());
          } else if (fault == Fault.REFUSE) {
            refuse(call, "Failed");
          } else if (fault == Fault.NONSENSE) {
            reply(call, "s", "nonsense");
          } else if (fault == Fault.EXIT) {
            return;
          }
        }
      }
    } catch (IOException ignored) {
      // Told to stop.
    } catch (DBusException | GeneralSecurityException | RuntimeException e) {
      crash = e;
    }
  }

  private void answer(MethodCall call, Object[] in)
      throws IOException, DBusException, GeneralSecurityException {
    String path = call.getPath();
    DbusReply arguments = new DbusReply(call.getName(), null, in);
    switch (call.getName()) {
      case "OpenSession" -> openSession(call, (String) in[0], arguments);
      case "ReadAlias" -> reply(call, "o", new DBusPath(aliases.getOrDefault((String) in[0], "/")));
      case "Get" -> {
        if (in[1].equals("Collections")) {
          reply(
              call,
              "v",
              new Variant<>(
                  collections.keySet().stream().sorted().map(DBusPath::new).toList(), "ao"));
        } else if (collections.containsKey(path)) {
          reply(call, "v", new Variant<>(collections.get(path)));
        } else {
          refuse(call, "UnknownObject");
        }
      }
      case "SearchItems" ->
          reply(
              call,
              "aoao",
              matches(in[0], false),
              hidesLockedEntries ? List.of() : matches(in[0], true));
      case "Unlock" -> {
        onAccept =
            () -> {
              for (String target : arguments.paths(0)) {
                collections.put(
                    entries.containsKey(target) ? entries.get(target).collection() : target, false);
              }
              return new Variant<>(in[0], "ao");
            };
        reply(call, "aoo", List.of(), PROMPT);
      }
      case "CreateCollection" -> {
        onAccept =
            () -> {
              collections.put(ROOT + "new", false);
              aliases.put((String) in[1], ROOT + "new");
              return new Variant<>(new DBusPath(ROOT + "new"));
            };
        reply(call, "oo", NONE, PROMPT);
      }
      case "CreateItem" -> createItem(call, (Map<?, ?>) in[0], arguments.struct(1));
      case "GetSecret" -> {
        ServiceItem entry = entries.get(path);
        byte[] iv = new byte[peer == null ? 0 : TransportCipher.BLOCK];
        Object[] secret = {in[0], iv, apply(Cipher.ENCRYPT_MODE, iv, entry.text()), "text/plain"};
        if (collections.get(entry.collection())) {
          refuse(call, "IsLocked");
        } else {
          reply(call, "(oayays)", (Object) secret);
        }
      }
      case "Delete" -> reply(call, "o", change(() -> entries.remove(path)));
      case "Prompt" -> prompt(call);
      case "Dismiss" -> dismissed.countDown();
      default -> refuse(call, "UnknownMethod");
    }
  }

  private void openSession(MethodCall call, String algorithm, DbusReply arguments)
      throws IOException, DBusException {
    if (!algorithms.contains(algorithm)) {
      refuse(call, "NotSupported");
      return;
    }
    algorithmInUse = algorithm;
    peer = algorithm.equals("plain") ? null : arguments.bytes(1);
    Variant<?> output = peer == null ? new Variant<>("") : new Variant<>(cipher.publicKey(), "ay");
    reply(call, "vo", output, new DBusPath("/org/freedesktop/secrets/session/s"));
  }

  private void createItem(MethodCall call, Map<?, ?> properties, DbusReply secret)
      throws IOException, DBusException, GeneralSecurityException {
    if (collections.get(call.getPath())) {
      refuse(call, "IsLocked");
      return;
    }
    ServiceItem entry =
        new ServiceItem(
            call.getPath(),
            ((Variant<?>) properties.get("org.freedesktop.Secret.Item.Attributes")).getValue(),
            apply(Cipher.DECRYPT_MODE, secret.bytes(1), secret.bytes(2)));
    String item = call.getPath() + "/" + ++made;
    DBusPath prompt = forgetsWrites ? NONE : change(() -> entries.put(item, entry));
    reply(call, "oo", prompt.equals(NONE) ? new DBusPath(item) : NONE, prompt);
  }

  private DBusPath change(Runnable change) {
    onAccept =
        () -> {
          change.run();
          return new Variant<>("");
        };
    if (confirmsChanges) {
      return PROMPT;
    }
    change.run();
    return NONE;
  }

  private void prompt(MethodCall call) throws IOException, DBusException {
    reply(call, null);
    prompted.countDown();
    if (person == Person.KILLS_THE_SERVICE) {
      throw new IOException("Killed.");
    }
    if (person != Person.IS_AWAY) {
      boolean declined = person == Person.DISMISSES;
      transport.writeMessage(
          messages.createSignal(
              null,
              call.getPath(),
              "org.freedesktop.Secret.Prompt",
              "Completed",
              "bv",
              declined,
              declined ? new Variant<>("") : onAccept.get()));
    }
  }

  private List<DBusPath> matches(Object attributes, boolean locked) {
    return entries.entrySet().stream()
        .filter(entry -> entry.getValue().attributes().equals(attributes))
        .filter(entry -> collections.get(entry.getValue().collection()) == locked)
        .map(entry -> new DBusPath(entry.getKey()))
        .toList();
  }

  private byte[] apply(int mode, byte[] iv, byte[] input) throws GeneralSecurityException {
    return peer == null ? input : cipher.apply(mode, peer, iv, input);
  }

  private void reply(MethodCall call, String signature, Object... values)
      throws IOException, DBusException {
    transport.writeMessage(messages.createMethodReturn(call, signature, values));
  }

  private void refuse(MethodCall call, String error) throws IOException, DBusException {
    transport.writeMessage(
        messages.createError(
            call.getSource(),
            "org.freedesktop.DBus.Error." + error,
            call.getSerial(),
            "s",
            "quoted input"));
  }

  @Override
  public void close() {
    thread.interrupt();
    assertDoesNotThrow(() -> thread.join());
    if (crash != null) {
      throw new AssertionError("The scripted service crashed.", crash);
    }
  }
}
