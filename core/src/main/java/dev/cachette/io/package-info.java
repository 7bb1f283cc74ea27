/** Local files that processes share. */
@NullMarked
package dev.cachette.io;

import org.jspecify.annotations.NullMarked;
