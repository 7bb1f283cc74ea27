package dev.cachette.watch;

import dev.cachette.record.Entry;
import org.jspecify.annotations.Nullable;

/** An entry that was written, removed or expired. Null stands for absence. */
public record EntryChange(
    String name, @Nullable Entry before, @Nullable Entry after, boolean local) {}
