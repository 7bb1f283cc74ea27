/** What {@code ServiceLoader} finds. */
@NullMarked
package dev.cachette.aws.provider;

import org.jspecify.annotations.NullMarked;
