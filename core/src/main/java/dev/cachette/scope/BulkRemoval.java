package dev.cachette.scope;

import dev.cachette.backend.RecordId;
import dev.cachette.record.ScopeLayout;
import dev.cachette.seal.OpenedRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;

/** Removes many entries: a bucket's in one commit, a namespace's a page at a time. */
public final class BulkRemoval {
  private final Scope scope;
  private final Duration timeout;
  private final Set<String> keep;
  private final boolean damagedToo;
  private final BiConsumer<Draft, String> remover;

  /**
   * The remover is given each name, expired or only being refreshed too, that is not to be kept.
   */
  public BulkRemoval(
      Scope scope,
      Duration timeout,
      Set<String> keep,
      boolean damagedToo,
      BiConsumer<Draft, String> remover) {
    this.scope = scope;
    this.timeout = timeout;
    this.keep = keep;
    this.damagedToo = damagedToo;
    this.remover = remover;
  }

  public void run() {
    StoredScope base = scope.base();
    ScopeLayout leases = base.layout().leases();
    if (base.layout().kind().oneRecord()) {
      scope.edit(timeout, draft -> clearBucket(draft, draft.in(leases)));
      return;
    }
    scope.edit(timeout, Draft::requireWritable);
    // Leases go first: a refresh that stored its result meanwhile is then swept up with the items.
    for (StoredScope source : List.of(base.sibling(leases), base)) {
      source.pages(page -> clearPage(source, page, leases));
    }
  }

  private void clearBucket(Draft draft, Draft leases) {
    draft.requireWritable();
    Set<String> names = new TreeSet<>();
    if (!leases.damaged("")) {
      leases.bucketEntries().forEach(entry -> names.add(entry.name()));
    }
    if (damagedToo && draft.damaged("")) {
      draft.discardIfDamaged(draft.id(""));
    } else {
      draft.bucketEntries().forEach(entry -> names.add(entry.name()));
    }
    remove(draft, names);
  }

  private void clearPage(StoredScope source, List<OpenedRecord> page, ScopeLayout leases) {
    Set<String> names = new TreeSet<>();
    List<RecordId> damaged = new ArrayList<>();
    source.visit(
        page,
        content -> {
          names.addAll(content.entries().keySet());
          content.release();
        },
        damaged::add);
    scope.edit(
        timeout,
        draft -> {
          draft.fetch(names);
          draft.in(leases).fetch(names);
          remove(draft, names);
          if (damagedToo) {
            damaged.forEach(draft.in(source.layout())::discardIfDamaged);
          }
        });
  }

  private void remove(Draft draft, Set<String> names) {
    names.stream()
        .filter(name -> !keep.contains(name))
        .forEach(name -> remover.accept(draft, name));
  }
}
