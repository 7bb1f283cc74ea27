/** Whole tasks, as a user does them. */
package dev.cachette.journeys;
