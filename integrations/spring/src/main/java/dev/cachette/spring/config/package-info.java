/** A namespace as Spring's properties. */
@NullMarked
package dev.cachette.spring.config;

import org.jspecify.annotations.NullMarked;
