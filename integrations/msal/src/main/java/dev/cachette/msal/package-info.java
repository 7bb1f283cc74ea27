/** MSAL4J's token cache in a vault. */
@NullMarked
package dev.cachette.msal;

import org.jspecify.annotations.NullMarked;
