/** The vault as a bean, with its health, meters and start-up failures. */
@NullMarked
package dev.cachette.spring.boot;

import org.jspecify.annotations.NullMarked;
