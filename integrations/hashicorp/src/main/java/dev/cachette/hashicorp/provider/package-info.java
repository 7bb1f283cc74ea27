/** What {@code ServiceLoader} finds. */
@NullMarked
package dev.cachette.hashicorp.provider;

import org.jspecify.annotations.NullMarked;
