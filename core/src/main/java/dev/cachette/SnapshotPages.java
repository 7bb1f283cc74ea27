package dev.cachette;

import dev.cachette.backend.RecordId;
import dev.cachette.record.Entry;
import dev.cachette.scope.Scope;
import dev.cachette.seal.IdRange;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Cuts the entries of a scope into snapshots of bounded size. */
final class SnapshotPages {
  private static final int MOST_BYTES = 4 << 20;

  private final ValuePipeline pipeline;
  private final Consumer<? super Snapshot> action;
  private final List<RecordId> damaged = new ArrayList<>();
  private NavigableMap<String, Entry> entries = new TreeMap<>();
  private long bytes;

  SnapshotPages(ValuePipeline pipeline, Consumer<? super Snapshot> action) {
    this.pipeline = pipeline;
    this.action = action;
  }

  void visit(Scope scope) {
    scope.forEach(
        entry -> {
          entries.put(entry.name(), entry);
          bytes += entry.weight();
          flushAt(IdRange.PAGE);
        },
        id -> {
          damaged.add(id);
          flushAt(IdRange.PAGE);
        });
    flushAt(1);
  }

  private void flushAt(int count) {
    if (entries.size() + damaged.size() >= count || bytes >= MOST_BYTES) {
      action.accept(new Snapshot(entries, damaged, pipeline));
      entries = new TreeMap<>();
      damaged.clear();
      bytes = 0;
    }
  }
}
