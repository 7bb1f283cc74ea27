package dev.cachette.redis;

import dev.cachette.backend.Backend;
import dev.cachette.backend.RecordId;
import dev.cachette.remote.CallRunner;
import dev.cachette.remote.NoticeReader;
import dev.cachette.remote.RetryableFailure;
import dev.cachette.remote.WireFormat;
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
final class RedisSubscriber extends BinaryJedisPubSub implements NoticeReader.NoticeSource {
  private static final Duration HEARTBEAT = Duration.ofSeconds(1);

  private final CallRunner<RedisConnection> calls;
  private final RedisRecords records;
  private final ServerInfo info;
  private final Backend.Listener listener;
  private final RedisConnection connection;
  private final Semaphore answers = new Semaphore(0);
  private final CountDownLatch ended = new CountDownLatch(1);
  private volatile RuntimeException failure =
      new RetryableFailure(RetryableFailure.Category.BROKEN, "it unsubscribed");

  private ServerState state;

  /** What shows a change that no notice tells of. */
  private record ServerState(String address, boolean hasHeader, List<String> replacements) {}

  RedisSubscriber(
      CallRunner<RedisConnection> calls,
      RedisRecords records,
      ServerInfo info,
      Backend.Listener listener,
      Deadline deadline) {
    this.info = info;
    this.calls = calls;
    this.records = records;
    this.listener = listener;
    Map.Entry<RedisConnection, ServerState> first =
        calls.dedicate(deadline, candidate -> Map.entry(candidate, state(candidate)));
    connection = first.getKey();
    state = first.getValue();
    try {
      calls.scheduler().execute(this::read);
      awaitAnswer(deadline);
    } catch (RuntimeException e) {
      close();
      throw e instanceof RetryableFailure retryable ? calls.unavailable(retryable.reason()) : e;
    }
  }

  /** It fails unless the server is the primary that holds the vault. */
  private ServerState state(RedisConnection any) {
    return new ServerState(any.address(), records.hasHeader(any), info.replacements(any));
  }

  private void read() {
    try {
      connection.subscribe(this, records.channel());
    } catch (RuntimeException e) {
      failure = e;
    } catch (Error e) {
      failure = RetryableFailure.fatal(e);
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
    List<RecordId> ids = WireFormat.ids(notice);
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
        ServerState next = calls.askPromptly(this::state);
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
        throw new RetryableFailure(RetryableFailure.Category.BROKEN, "it did not answer in time");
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
    connection.abort();
    Deadline deadline = Deadline.after(HEARTBEAT);
    while (ended.getCount() > 0 && !deadline.passed()) {
      LockSupport.parkNanos(100_000);
    }
  }

  @Override
  public void close() {
    stopReading();
    connection.close();
  }
}
