/** Vaults in a MySQL or MariaDB database. */
@NullMarked
package dev.cachette.mysql;

import org.jspecify.annotations.NullMarked;
