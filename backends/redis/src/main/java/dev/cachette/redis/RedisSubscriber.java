package dev.cachette.redis;

import dev.cachette.backend.RecordId;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.remote.CallRunner;
import dev.cachette.remote.NoticeSource;
import dev.cachette.remote.RetryableFailure;
import dev.cachette.remote.WireFormat;
import dev.cachette.timing.Deadline;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import redis.clients.jedis.BinaryJedisPubSub;

/**
 * One connection that is subscribed to the channels of all the vaults on a server. A thread is
 * blocked reading it, while another checks each second that the server still answers, is still
 * their primary, and has not had its data replaced.
 */
final class RedisSubscriber extends BinaryJedisPubSub implements NoticeSource {
  private static final Duration HEARTBEAT = Duration.ofSeconds(1);

  /** How many vaults have their header looked for at each heartbeat. */
  private static final int BATCH = 20;

  private final CallRunner<RedisConnection> calls;
  private final ServerInfo info = new ServerInfo();
  private final RedisConnection connection;
  private final String address;

  private final byte[] firstChannel;

  private final Map<ByteBuffer, Set<ChannelFollower>> byChannel = new ConcurrentHashMap<>();

  /**
   * Starts with the vault that has waited longest for its check. Guarded by this, as sending is.
   */
  private final Set<ChannelFollower> followers = new LinkedHashSet<>();

  private final Queue<CompletableFuture<Boolean>> unanswered = new ConcurrentLinkedQueue<>();
  private final CountDownLatch ended = new CountDownLatch(1);
  private volatile RuntimeException failure =
      new RetryableFailure(RetryableFailure.Category.BROKEN, "it unsubscribed");
  private volatile boolean stopped;
  private List<String> replacements;

  /** What shows a change that no notice tells of. */
  private record ServerState(List<String> replacements, List<Boolean> headers) {}

  RedisSubscriber(
      CallRunner<RedisConnection> calls, RedisRecords first, String address, Deadline deadline) {
    this.calls = calls;
    this.address = address;
    firstChannel = first.channel();
    Map.Entry<RedisConnection, List<String>> opened =
        calls.dedicate(
            deadline,
            candidate -> {
              first.hasHeader(requireSameServer(candidate));
              return Map.entry(candidate, info.replacements(candidate));
            });
    connection = opened.getKey();
    replacements = opened.getValue();
    try {
      CompletableFuture<Boolean> answer = expectAnswer();
      calls.scheduler().dedicate(this::read);
      await(answer, deadline);
    } catch (RuntimeException e) {
      close();
      throw e instanceof RetryableFailure retryable ? calls.unavailable(retryable.reason()) : e;
    }
  }

  private RedisConnection requireSameServer(RedisConnection any) {
    if (!any.address().equals(address)) {
      throw calls.unavailable("its primary has moved");
    }
    return any;
  }

  private void read() {
    try {
      connection.subscribe(this, firstChannel);
    } catch (RuntimeException e) {
      failure = e;
    } catch (Error e) {
      failure = RetryableFailure.fatal(e);
    } finally {
      ended.countDown();
      unanswered.forEach(answer -> answer.complete(false));
    }
  }

  void add(ChannelFollower follower, Deadline deadline) {
    byte[] channel = follower.records.channel();
    CompletableFuture<Boolean> answer;
    synchronized (this) {
      followers.add(follower);
      byChannel
          .computeIfAbsent(ByteBuffer.wrap(channel), key -> ConcurrentHashMap.newKeySet())
          .add(follower);
      answer = subscribeTo(channel);
    }
    await(answer, deadline);
  }

  /** The channel stays subscribed to, since a user may lack the right to UNSUBSCRIBE. */
  synchronized void remove(ChannelFollower follower) {
    followers.remove(follower);
    byChannel.computeIfPresent(
        ByteBuffer.wrap(follower.records.channel()),
        (key, all) -> all.remove(follower) && all.isEmpty() ? null : all);
  }

  private synchronized CompletableFuture<Boolean> subscribeTo(byte[] channel) {
    CompletableFuture<Boolean> answer = expectAnswer();
    send(() -> subscribe(channel));
    return answer;
  }

  private CompletableFuture<Boolean> expectAnswer() {
    CompletableFuture<Boolean> answer = new CompletableFuture<>();
    unanswered.add(answer);
    if (ended.getCount() == 0) {
      answer.complete(false);
    }
    return answer;
  }

  /** A failure ends the reading, which tells everyone. Jedis reopens a closed socket by itself. */
  private void send(Runnable command) {
    try {
      if (!stopped && ended.getCount() > 0) {
        command.run();
      }
    } catch (RuntimeException e) {
      stopped = true;
    }
    if (stopped || ended.getCount() == 0) {
      stop();
    }
  }

  private void await(CompletableFuture<Boolean> answer, Deadline deadline) {
    boolean given;
    try {
      given = deadline.result(answer);
    } catch (OperationTimeoutException e) {
      throw new RetryableFailure(RetryableFailure.Category.BROKEN, "it did not answer in time");
    }
    if (!given) {
      throw failure;
    }
  }

  @Override
  public void onSubscribe(byte[] channel, int count) {
    unanswered.remove().complete(true);
  }

  @Override
  public void onMessage(byte[] channel, byte[] notice) {
    List<RecordId> ids = WireFormat.ids(notice);
    for (ChannelFollower follower : byChannel.getOrDefault(ByteBuffer.wrap(channel), Set.of())) {
      if (ids.isEmpty()) {
        follower.listener().reset();
      } else {
        follower.listener().changed(ids);
      }
    }
  }

  @Override
  public void deliver() {
    try {
      while (!ended.await(HEARTBEAT.toNanos(), TimeUnit.NANOSECONDS)) {
        check(takeTurns());
      }
    } catch (InterruptedException e) {
      throw Deadline.interrupted();
    } finally {
      stopReading();
    }
  }

  private synchronized List<ChannelFollower> takeTurns() {
    List<ChannelFollower> first = followers.stream().limit(BATCH).toList();
    first.forEach(followers::remove);
    followers.addAll(first);
    return first;
  }

  private void check(List<ChannelFollower> batch) {
    ServerState state =
        calls.askPromptly(
            any ->
                new ServerState(
                    info.replacements(requireSameServer(any)),
                    batch.stream().map(follower -> follower.records.hasHeader(any)).toList()));
    // Subscribing again changes nothing, and is answered alike in both protocols.
    await(subscribeTo(firstChannel), CallRunner.promptly());
    Set<ChannelFollower> affected = new HashSet<>();
    for (int i = 0; i < batch.size(); i++) {
      if (batch.get(i).lostHeader(state.headers().get(i))) {
        affected.add(batch.get(i));
      }
    }
    if (!state.replacements().equals(replacements)) {
      byChannel.values().forEach(affected::addAll);
    }
    replacements = state.replacements();
    affected.forEach(follower -> follower.listener().reset());
  }

  private void stop() {
    stopped = true;
    connection.abort();
  }

  /** Waits for the reader, so that no notice follows the news that notices have stopped. */
  private void stopReading() {
    stop();
    Deadline.after(HEARTBEAT).outlast(nanos -> ended.await(nanos, TimeUnit.NANOSECONDS));
  }

  @Override
  public void close() {
    stopReading();
    connection.close();
  }
}
