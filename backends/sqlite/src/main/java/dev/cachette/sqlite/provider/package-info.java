/** Registers this backend with {@code Backend.at}. */
@NullMarked
package dev.cachette.sqlite.provider;

import org.jspecify.annotations.NullMarked;
