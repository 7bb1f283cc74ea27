package dev.cachette.proofs;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

/** An issuer on loopback. Each refresh token works once, and a second use revokes the grant. */
final class RotatingIssuer implements AutoCloseable {
  private final HttpServer server;
  private final AtomicInteger issued = new AtomicInteger();
  private final AtomicReference<Runnable> beforeAnswer = new AtomicReference<>(() -> {});
  private volatile boolean revoked;

  RotatingIssuer() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext("/", this::handle);
    server.start();
  }

  String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort() + "/";
  }

  /** Returns how many refreshes were granted, which is also the token that is good now. */
  int issued() {
    return issued.get();
  }

  boolean revoked() {
    return revoked;
  }

  /** Runs a step in the next refresh, when the old token is spent and the new one not yet sent. */
  CompletableFuture<Boolean> duringNextRefresh(Runnable step) {
    CompletableFuture<Boolean> done = new CompletableFuture<>();
    beforeAnswer.set(
        () ->
            done.completeAsync(
                () -> {
                  step.run();
                  return true;
                },
                Runnable::run));
    return done;
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      int token = Integer.parseInt(exchange.getRequestURI().getPath().substring(1));
      revoked |= token != issued.get();
      if (!revoked) {
        issued.incrementAndGet();
        beforeAnswer.getAndSet(() -> {}).run();
      }
      exchange.sendResponseHeaders(revoked ? 400 : 204, -1);
    }
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
