/** Tests that every backend on a server must pass, and the steps that they are written in. */
package dev.cachette.scenarios;
