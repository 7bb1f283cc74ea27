/** What {@code ServiceLoader} finds. */
@NullMarked
package dev.cachette.mysql.provider;

import org.jspecify.annotations.NullMarked;
