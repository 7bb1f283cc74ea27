/** The one way from the public {@code Vault} and {@code Storage} to the parts behind them. */
@NullMarked
package dev.cachette.internals;

import org.jspecify.annotations.NullMarked;
