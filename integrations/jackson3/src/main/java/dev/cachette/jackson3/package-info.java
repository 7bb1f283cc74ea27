/** Jackson 3 mappers for a vault's JSON items. */
@NullMarked
package dev.cachette.jackson3;

import org.jspecify.annotations.NullMarked;
