/** Work on a whole vault, a page at a time: rotation, slot changes, checks, copies and sweeping. */
package dev.cachette.maintenance;
