package dev.cachette.scope;

import dev.cachette.backend.Backend;
import dev.cachette.backend.RecordId;
import dev.cachette.record.Content;
import dev.cachette.record.Entry;
import dev.cachette.record.Layout;
import dev.cachette.seal.Opened;
import dev.cachette.seal.Range;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A scope as the backend has it. A namespace and a bucket differ only in their layout. */
public final class StoredScope implements Scope {
  private final Host host;
  private final Layout layout;

  /** Computed on first use, so that a cached read needs no HMAC. A race only repeats the work. */
  private @Nullable Range group;

  StoredScope(Host host, Layout layout) {
    this.host = host;
    this.layout = layout;
  }

  public Host host() {
    return host;
  }

  public Layout layout() {
    return layout;
  }

  public Range group() {
    Range known = group;
    if (known == null) {
      known = host.records().group(layout);
      group = known;
    }
    return known;
  }

  public RecordId id(String name) {
    return host.records().id(group(), layout, name);
  }

  /** Returns what a record of this scope holds, expired entries included. */
  public Content load(RecordId id) {
    return load(id, this::id);
  }

  /** Does the same for the record of a name, whose id the caller has worked out. */
  public Content load(RecordId id, String name) {
    return load(id, found -> layout.member(found).equals(layout.member(name)) ? id : id(found));
  }

  private Content load(RecordId id, Function<String, RecordId> ids) {
    host.clock().confirm();
    Read read = Read.of(host.records().read(id), layout, ids);
    if (read.damaged()) {
      throw Opened.damage(id);
    }
    Content content = read.content();
    if (content == null) {
      confirmAbsence();
      return Content.empty(layout);
    }
    return content;
  }

  /** A backend that has lost the whole vault must not pass for one that lacks an item. */
  private void confirmAbsence() {
    host.records().header().reload();
  }

  /**
   * Reports commits to the record of a name, or with null to any of this scope's, and gaps in which
   * anything may have changed. The callbacks must return at once. Running the result stops them.
   */
  public Runnable listen(@Nullable String name, Consumer<RecordId> changed, Runnable gap) {
    Predicate<RecordId> relevant = name == null ? group()::contains : id(name)::equals;
    return host.records()
        .notices()
        .listen(
            new Backend.Listener() {
              @Override
              public void changed(Collection<RecordId> ids) {
                ids.stream().filter(relevant).forEach(changed);
              }

              @Override
              public void lost() {}

              @Override
              public void reset() {
                gap.run();
              }
            });
  }

  @Override
  public @Nullable Entry get(String name) {
    return read(name);
  }

  @Override
  public @Nullable Entry read(String name) {
    Entry found = null;
    for (Entry entry : load(id(name), name).entries().values()) {
      if (entry.name().equals(name) && entry.liveAt(host.clock().millis())) {
        found = entry;
      } else {
        entry.value().release();
      }
    }
    return found;
  }

  @Override
  public void forEach(Consumer<Entry> entries, Consumer<RecordId> damaged) {
    Consumer<Content> visitor =
        content -> {
          long now = host.clock().millis();
          for (Entry entry : content.entries().values()) {
            if (entry.liveAt(now)) {
              entries.accept(entry);
            } else {
              entry.value().release();
            }
          }
        };
    if (layout.kind().oneRecord()) {
      visitor.accept(load(id(""), ""));
      return;
    }
    host.clock().confirm();
    host.records().pages(group(), page -> visit(page, visitor, damaged));
    confirmAbsence();
  }

  void visit(List<Opened> page, Consumer<Content> contents, Consumer<RecordId> damaged) {
    for (Opened record : page) {
      Read read = Read.of(record, layout, this::id);
      if (read.damaged()) {
        damaged.accept(record.id());
      } else if (read.content() != null) {
        contents.accept(read.content());
      }
    }
  }

  @Override
  public <R> R transact(Duration timeout, Function<Draft, R> body) {
    return Transaction.run(this, Deadline.after(timeout), body);
  }

  @Override
  public List<StoredScope> sources() {
    return List.of(this);
  }
}
