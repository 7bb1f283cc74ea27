/** Registers this backend with {@code Backend.at}. */
@NullMarked
package dev.cachette.postgres.provider;

import org.jspecify.annotations.NullMarked;
