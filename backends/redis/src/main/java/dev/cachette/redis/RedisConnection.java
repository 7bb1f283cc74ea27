package dev.cachette.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cachette.remote.RetryableFailure;
import dev.cachette.remote.ServerConnection;
import dev.cachette.timing.Deadline;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.BinaryJedisPubSub;
import redis.clients.jedis.CommandArguments;
import redis.clients.jedis.Connection;
import redis.clients.jedis.Protocol.Command;
import redis.clients.jedis.RedisProtocol;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.exceptions.JedisException;
import redis.clients.jedis.exceptions.JedisNoScriptException;

/** A bare connection to a primary, in either protocol. It repeats nothing that may have run. */
final class RedisConnection implements ServerConnection {
  /** A primary can be made a replica without its connections being closed. */
  private static final Duration ROLE_TRUSTED = Duration.ofSeconds(1);

  private final Connection driver;
  private final String address;

  private final int socketTimeout;
  private final AtomicReference<Deadline> roleKnown;
  private String place = "";
  private boolean timeoutLifted;
  private volatile boolean aborted;
  private boolean closed;

  RedisConnection(Connection driver, String address, AtomicReference<Deadline> roleKnown) {
    this.driver = driver;
    this.address = address;
    this.roleKnown = roleKnown;
    socketTimeout = driver.getSoTimeout();
  }

  @Override
  public void serve(String place) {
    this.place = place;
  }

  @Override
  public Object physical() {
    return driver;
  }

  private boolean roleIsDue() {
    return requireNonNull(roleKnown.get()).passed();
  }

  /** Differs between two connections if the primary moved between their opening. */
  String address() {
    return address;
  }

  /** Sends a command that changes nothing. When it is due, a check of the role goes along. */
  Object ask(CommandArguments command) {
    return translating(() -> roleIsDue() ? exchangeWithHello(command) : exchange(command));
  }

  /** Returns empty if the command is forbidden or unknown. */
  Optional<Object> tryAsk(Command command, String... arguments) {
    return translating(
        () -> {
          try {
            return Optional.of(
                exchange(new CommandArguments(command).addObjects((Object[]) arguments)));
          } catch (JedisDataException e) {
            if (RedisErrors.isForbidden(e)) {
              return Optional.empty();
            }
            throw e;
          }
        });
  }

  /** Runs a script, and sends its text if the server has not run it for lack of that. */
  Object run(LuaScript script, List<byte[]> keys, List<byte[]> arguments) {
    if (roleIsDue() && !script.writes()) {
      ping();
    }
    return translating(
        () -> {
          try {
            return exchange(script.byDigest(keys, arguments));
          } catch (JedisNoScriptException e) {
            return exchange(script.byText(keys, arguments));
          }
        });
  }

  /** Blocks while the subscription lasts. The connection is of no use afterwards. */
  void subscribe(BinaryJedisPubSub subscriber, byte[] channel) {
    translating(
        () -> {
          try {
            subscriber.proceed(driver, channel);
            return true;
          } finally {
            abort();
          }
        });
  }

  @Override
  public void ping() {
    translating(() -> requirePrimary(exchange(hello())));
  }

  /** Unlike ROLE and INFO, HELLO is open to every user. */
  private CommandArguments hello() {
    return new CommandArguments(Command.HELLO)
        .add(driver.getRedisProtocol() == RedisProtocol.RESP3 ? 3 : 2);
  }

  private Object exchange(CommandArguments command) {
    requireWhole();
    driver.sendCommand(command);
    Object reply = driver.getOne();
    requireWhole();
    return reply;
  }

  private Object exchangeWithHello(CommandArguments command) {
    requireWhole();
    driver.sendCommand(hello());
    driver.sendCommand(command);
    List<Object> replies = driver.getMany(2);
    requireWhole();
    for (Object reply : replies) {
      if (reply instanceof JedisDataException refusal) {
        throw refusal;
      }
    }
    requirePrimary(replies.get(0));
    return replies.get(1);
  }

  /** Jedis reopens a closed socket by itself, without signing in or selecting the database. */
  private void requireWhole() {
    if (aborted) {
      abort();
      throw new RetryableFailure(RetryableFailure.Category.BROKEN, "the connection was cut");
    }
  }

  private boolean requirePrimary(Object hello) {
    if ("replica".equals(fields(hello).get("role"))) {
      throw new RetryableFailure(RetryableFailure.Category.MISDIRECTED, RedisErrors.REPLICA);
    }
    roleKnown.set(Deadline.after(ROLE_TRUSTED));
    return true;
  }

  private <T> T translating(Supplier<T> exchange) {
    try {
      if (!timeoutLifted) {
        // Each call has a deadline of its own, at which the connection is aborted.
        driver.setSoTimeout(0);
        timeoutLifted = true;
      }
      return exchange.get();
    } catch (JedisException | RetryableFailure e) {
      RuntimeException failure =
          e instanceof JedisDataException refusal
              ? RedisErrors.refused(place, refusal)
              : RedisErrors.broken(e);
      if (failure instanceof RetryableFailure) {

        abort();
      }
      throw failure;
    }
  }

  static String text(@Nullable Object reply) {
    return reply instanceof byte[] bytes ? new String(bytes, UTF_8) : String.valueOf(reply);
  }

  /** Reads a map, which RESP2 sends as a flat list. */
  static Map<String, String> fields(Object reply) {
    Map<String, String> fields = new HashMap<>();
    for (Iterator<?> parts = ((List<?>) reply).iterator(); parts.hasNext(); ) {
      Object part = parts.next();
      if (part instanceof Map.Entry<?, ?> pair) {
        fields.put(text(pair.getKey()), text(pair.getValue()));
      } else {
        fields.put(text(part), text(parts.next()));
      }
    }
    return fields;
  }

  @Override
  public void abort() {
    aborted = true;
    try {
      JedisVersions.cut(driver);
    } catch (IOException e) {
      driver.setBroken();
    }
  }

  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    try (driver) {
      if (!driver.isBroken()) {
        driver.setSoTimeout(socketTimeout);
      }
    } catch (RuntimeException e) {
      abort();
    }
  }
}
