package dev.cachette.live;

import dev.cachette.Items;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * One change to a live value.
 *
 * @param overwrites whether the result is the same whatever was there
 * @param preview gives what the change is expected to store
 */
record LiveEdit<T>(boolean overwrites, UnaryOperator<Optional<T>> preview, Consumer<Items> write) {}
