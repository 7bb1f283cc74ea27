/** What the contracts share with the project's own tests. It is not part of the API. */
@NullMarked
package dev.cachette.testkit.support;

import org.jspecify.annotations.NullMarked;
