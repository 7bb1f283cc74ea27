package dev.cachette.refresh;

import dev.cachette.record.Entry;
import dev.cachette.scope.Draft;
import dev.cachette.scope.ForwardingDraft;
import org.jspecify.annotations.Nullable;

/** Shows an expired entry that is still stored, since a loader needs the previous value. */
final class KeptValuesDraft extends ForwardingDraft {
  KeptValuesDraft(Draft below) {
    super(below);
  }

  @Override
  public @Nullable Entry get(String name) {
    Entry live = super.get(name);
    return live == null ? stored(name) : live;
  }

  @Override
  public @Nullable Entry own(String name) {
    return stored(name);
  }
}
