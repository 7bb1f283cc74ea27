/** Registers this backend with {@code Backend.at}. */
@NullMarked
package dev.cachette.redis.provider;

import org.jspecify.annotations.NullMarked;
