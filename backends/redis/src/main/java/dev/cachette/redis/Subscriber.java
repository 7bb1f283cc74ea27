package dev.cachette.redis;

import dev.cachette.backend.Backend;
import dev.cachette.backend.RecordId;
import dev.cachette.remote.Calls;
import dev.cachette.remote.Follower;
import dev.cachette.remote.Packing;
import dev.cachette.remote.Setback;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import redis.clients.jedis.BinaryJedisPubSub;

/**
 * One subscription to a vault's channel. A thread is blocked reading it, while the follower's own
 * checks each second that the server still answers, is still the vault's primary, and has not had
 * its data replaced.
 */
final class Subscriber extends BinaryJedisPubSub implements Follower.Source {
  private static final Duration HEARTBEAT = Duration.ofSeconds(1);

  private final Calls<RedisLink> calls;
  private final Records records;
  private final ServerInfo info;
  private final Backend.Listener listener;
  private final RedisLink link;
  private final Semaphore answers = new Semaphore(0);
  private final CountDownLatch ended = new CountDownLatch(1);
  private volatile RuntimeException failure = new Setback(Setback.Kind.BROKEN, "it unsubscribed");

  private State state;

  /** What shows a change that no notice tells of. */
  private record State(String address, boolean hasHeader, List<String> replacements) {}

  Subscriber(
      Calls<RedisLink> calls,
      Records records,
      ServerInfo info,
      Backend.Listener listener,
      Deadline deadline) {
    this.info = info;
    this.calls = calls;
    this.records = records;
    this.listener = listener;
    Map.Entry<RedisLink, State> first =
        calls.dedicate(deadline, candidate -> Map.entry(candidate, state(candidate)));
    link = first.getKey();
    state = first.getValue();
    try {
      calls.background().execute(this::read);
      awaitAnswer(deadline);
    } catch (RuntimeException e) {
      close();
      throw e instanceof Setback setback ? calls.unavailable(setback.reason()) : e;
    }
  }

  /** It fails unless the server is the primary that holds the vault. */
  private State state(RedisLink any) {
    return new State(any.address(), records.hasHeader(any), info.replacements(any));
  }

  private void read() {
    try {
      link.subscribe(this, records.channel());
    } catch (RuntimeException e) {
      failure = e;
    } catch (Error e) {
      failure = Setback.fatal(e);
    } finally {
      ended.countDown();
      answers.release();
    }
  }

  @Override
  public void onSubscribe(byte[] channel, int count) {
    answers.release();
  }

  @Override
  public void onMessage(byte[] channel, byte[] notice) {
    List<RecordId> ids = Packing.ids(notice);
    if (ids.isEmpty()) {
      listener.reset();
    } else {
      listener.changed(ids);
    }
  }

  @Override
  public void deliver() {
    try {
      while (!ended.await(HEARTBEAT.toNanos(), TimeUnit.NANOSECONDS)) {
        State next = calls.askPromptly(this::state);
        if (!next.address().equals(state.address())) {
          return;
        }
        // Subscribing again changes nothing, and is answered alike in both protocols.
        subscribe(records.channel());
        awaitAnswer(calls.promptly());
        // An eviction or a DEL takes the header without a notice.
        if (!next.replacements().equals(state.replacements())
            || (state.hasHeader() && !next.hasHeader())) {
          listener.reset();
        }
        state = next;
      }
    } catch (InterruptedException e) {
      throw Deadline.interrupted();
    } finally {
      stopReading();
    }
  }

  private void awaitAnswer(Deadline deadline) {
    try {
      if (!answers.tryAcquire(deadline.nanosLeft(), TimeUnit.NANOSECONDS)) {
        throw new Setback(Setback.Kind.BROKEN, "it did not answer in time");
      }
    } catch (InterruptedException e) {
      throw Deadline.interrupted();
    }
    if (ended.getCount() == 0) {
      throw failure;
    }
  }

  /** Waits for the reader, so that no notice follows the news that notices have stopped. */
  private void stopReading() {
    link.abort();
    Deadline deadline = Deadline.after(HEARTBEAT);
    while (ended.getCount() > 0 && !deadline.passed()) {
      LockSupport.parkNanos(100_000);
    }
  }

  @Override
  public void close() {
    stopReading();
    link.close();
  }
}
