/** A vault's statistics as Micrometer meters. */
@NullMarked
package dev.cachette.micrometer;

import org.jspecify.annotations.NullMarked;
