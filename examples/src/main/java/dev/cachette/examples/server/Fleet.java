package dev.cachette.examples.server;

import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeyFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs three servers under load, and stops one after another. */
public final class Fleet {
  private Fleet() {}

  /** Takes a key file, made if it is absent, and a SQLite path or a server's URL. */
  public static void main(String[] arguments) throws IOException, InterruptedException {
    if (arguments.length != 2) {
      System.err.println("Give a key file, and a SQLite path or a postgresql:// or redis:// URL.");
      System.exit(2);
    }
    Path file = Path.of(arguments[0]);
    KeyFile key = Files.exists(file) ? KeyFile.at(file) : KeyFile.generate(file);
    try (MockIssuer issuer = new MockIssuer()) {
      List<Node> nodes = new ArrayList<>();
      for (String name : List.of("a", "b", "c")) {
        nodes.add(new Node("Server " + name, Backend.at(arguments[1]), key, issuer));
      }
      nodes.get(0).tokens.set(issuer.signIn(), MockIssuer.LIFETIME);
      long requests = 0;
      while (!nodes.isEmpty()) {
        for (int round = 0; round < 250; round++) {
          requests +=
              nodes.parallelStream().map(node -> node.tokens.get().orElseThrow()).toList().size();
          Thread.sleep(10);
        }
        nodes.remove(0).close();
      }
      System.out.println(requests + " requests, " + issuer.summary());
    }
  }
}
