package dev.cachette.sync;

import dev.cachette.error.CachetteException;
import dev.cachette.record.Entry;
import dev.cachette.scope.StoredScope;
import dev.cachette.seal.OpenedRecord;
import dev.cachette.timing.Deadline;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * One round for one storage: find what has changed, and then capture, decide and apply each page of
 * it. It can be cut off anywhere and run again.
 */
final class SyncRound {
  /** With more units than this to retry, the next round compares everything. */
  private static final int MOST_RETRIES = 1000;

  /** Hears how a round goes. */
  interface Observer {
    void pageDone(int units);

    void conflict(Entry copy);
  }

  /** The remote went back, or another process of this device has moved on. */
  private static final class Overtaken extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  final Map<String, CachetteException> stopped = new HashMap<>();
  private final LocalUnits local;
  private final PendingUnits pending;
  private final RemoteUnits remote;
  private final UnitMerger merger;
  private final Observer observer;
  private final StoredScope state;
  private final Map<String, Integer> retry = new HashMap<>();
  private SyncPosition position = SyncPosition.START;
  private RemoteUnits.Head head = RemoteUnits.Head.NONE;
  private long caughtUp;

  SyncRound(
      LocalUnits local,
      PendingUnits pending,
      RemoteUnits remote,
      UnitMerger merger,
      Observer observer) {
    this.local = local;
    this.pending = pending;
    this.remote = remote;
    this.merger = merger;
    this.observer = observer;
    state = local.items.sibling(SyncPosition.STATE);
  }

  void run(boolean compareAll) {
    Deadline deadline = Deadline.after(local.context.timeout());
    for (int tries = 0; ; deadline.backOff(tries++)) {
      try {
        attempt(compareAll);
        return;
      } catch (Overtaken e) {
        if (tries > 2) {
          deadline.left();
        }
      }
    }
  }

  private void attempt(boolean compareAll) {
    stopped.clear();
    retry.clear();
    position =
        state.transact(local.context.timeout(), draft -> SyncPosition.read(draft, local.subject));
    RemoteUnits.News news = remote.since(position.seen(), compareAll ? -1 : position.done());
    head = news.head();
    caughtUp = head.number();
    Map<String, Integer> units = news.units();
    if (units == null) {
      moveTo(new SyncPosition(head, -1, Map.of()));
      units = pending.all();
      remote.addAll(units, id -> local.context.scheduler().report(OpenedRecord.damage(id)));
    }
    Map<String, Integer> all = units;
    position.retry().forEach(all::putIfAbsent);
    pending.units().forEach((unit, weight) -> all.merge(unit, weight, Math::max));
    UnitPages.forEach(all, this::exchange);
    stopped.keySet().forEach(unit -> retry.put(unit, 0));
    retry.replaceAll((unit, weight) -> all.getOrDefault(unit, 0));
    moveTo(
        retry.size() > MOST_RETRIES
            ? new SyncPosition(head, -1, Map.of())
            : new SyncPosition(head, caughtUp, Map.copyOf(retry)));
  }

  private void exchange(List<String> page) {
    Map<String, SyncUnit> mine = local.capture(page, stopped::put);
    RemoteUnits.Verdict verdict =
        remote
            .decide(
                head,
                mine,
                (own, theirs) -> merger.merge(own, theirs, local.context.clock().millis()),
                stopped::put)
            .orElseThrow(Overtaken::new);
    head = verdict.after();
    caughtUp = verdict.before().number() == caughtUp ? head.number() : caughtUp;
    // First, so that this device notices if the remote loses what is about to be installed.
    moveTo(new SyncPosition(head, position.done(), position.retry()));
    local
        .apply(mine, verdict.units(), stopped::put)
        .forEach(
            (unit, copies) ->
                copies.ifPresentOrElse(
                    fresh -> fresh.forEach(observer::conflict), () -> retry.put(unit, 0)));
    pending.recheck(page);
    observer.pageDone(page.size());
  }

  private void moveTo(SyncPosition next) {
    if (!next.equals(position)) {
      state.edit(
          local.context.timeout(),
          draft -> {
            if (!SyncPosition.read(draft, local.subject).equals(position)) {
              throw new Overtaken();
            }
            next.write(draft, local.subject);
          });
      position = next;
    }
  }

  /** Drops the damaged side of each unit that has stopped, if the other side has it. */
  void repair() {
    for (String unit : stopped.keySet()) {
      if (local.discardDamaged(unit, remote.hasSound(unit))) {
        remote.discardIfDamaged(unit);
      }
    }
  }
}
