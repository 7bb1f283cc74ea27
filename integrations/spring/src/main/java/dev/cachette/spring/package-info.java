/** What a Spring application may use of the starter. The rest is set up by properties. */
@NullMarked
package dev.cachette.spring;

import org.jspecify.annotations.NullMarked;
