/** The parts of an open vault, and the interfaces through which the API's objects give them up. */
@NullMarked
package dev.cachette.context;

import org.jspecify.annotations.NullMarked;
