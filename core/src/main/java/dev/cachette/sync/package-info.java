/**
 * Storage that follows a person between devices, and works with no network. Start at {@link
 * dev.cachette.sync.Sync}.
 */
@NullMarked
package dev.cachette.sync;

import org.jspecify.annotations.NullMarked;
