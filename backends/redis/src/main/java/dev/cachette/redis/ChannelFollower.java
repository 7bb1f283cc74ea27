package dev.cachette.redis;

import dev.cachette.backend.Backend;
import dev.cachette.remote.CallRunner;
import dev.cachette.remote.Follower;
import dev.cachette.remote.RetryableFailure;
import dev.cachette.timing.Deadline;

/** One session's place on its vault's channel. */
final class ChannelFollower implements Follower<RedisSubscriber> {
  final RedisRecords records;
  private final CallRunner<RedisConnection> calls;
  private final Backend.Listener listener;
  private volatile String address = "";
  private volatile boolean hadHeader;

  ChannelFollower(
      CallRunner<RedisConnection> calls, RedisRecords records, Backend.Listener listener) {
    this.calls = calls;
    this.records = records;
    this.listener = listener;
  }

  @Override
  public Backend.Listener listener() {
    return listener;
  }

  /** It fails unless the server is the primary that holds the vault. */
  @Override
  public String locate(Deadline deadline) {
    address =
        calls.run(
            deadline,
            call -> {
              hadHeader = records.hasHeader(call.connection());
              return call.connection().address();
            });
    return address;
  }

  /** Returns whether the header has gone. An eviction or a DEL takes it without a notice. */
  boolean lostHeader(boolean hasHeader) {
    boolean lost = hadHeader && !hasHeader;
    hadHeader = hasHeader;
    return lost;
  }

  @Override
  public RedisSubscriber openSource(Deadline deadline) {
    return new RedisSubscriber(calls.detached(), records, address, deadline);
  }

  @Override
  public void join(RedisSubscriber subscriber, Deadline deadline) {
    try {
      subscriber.add(this, deadline);
    } catch (RetryableFailure retryable) {
      throw calls.unavailable(retryable.reason());
    }
  }

  @Override
  public void leave(RedisSubscriber subscriber) {
    subscriber.remove(this);
  }
}
