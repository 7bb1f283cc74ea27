package dev.cachette.scenarios;

import static dev.cachette.scenarios.BackendSteps.A;
import static dev.cachette.scenarios.BackendSteps.B;
import static dev.cachette.scenarios.BackendSteps.BRIEF;
import static dev.cachette.scenarios.BackendSteps.PATIENCE;
import static dev.cachette.scenarios.BackendSteps.failsWhenInterrupted;
import static dev.cachette.scenarios.BackendSteps.id;
import static dev.cachette.scenarios.BackendSteps.inserting;
import static dev.cachette.scenarios.BackendSteps.onceAvailable;
import static dev.cachette.scenarios.BackendSteps.put;
import static dev.cachette.scenarios.BackendSteps.putting;
import static dev.cachette.scenarios.BackendSteps.text;
import static dev.cachette.scenarios.BackendSteps.together;
import static dev.cachette.scenarios.BackendSteps.until;
import static java.util.Objects.requireNonNull;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Backend.Session;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.Batch;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.error.OperationInterruptedException;
import dev.cachette.fixtures.Server;
import dev.cachette.fixtures.TcpProxy;
import dev.cachette.fixtures.TcpProxy.Mode;
import dev.cachette.timing.Deadline;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What a backend does when the network between it and a healthy server fails. */
public abstract class NetworkScenarios {
  /** Long enough to connect on a busy machine, and short enough to wait out. */
  private static final Duration MODEST = Duration.ofSeconds(2);

  private final Server server;
  private final Function<String, Backend> at;
  private TcpProxy relay;
  private Backend relayed;
  private Session session;
  private Session direct;

  protected NetworkScenarios(Server server, Function<String, Backend> at) {
    this.server = server;
    this.at = at;
  }

  /**
   * Returns how many round trips a commit that checks, puts and deletes takes. Of several, the last
   * is {@code COMMIT}.
   */
  protected int commitRoundTrips() {
    return 1;
  }

  private String decisiveRequest() {
    return commitRoundTrips() == 1 ? "marked" : "COMMIT";
  }

  @BeforeEach
  final void connect() {
    String url = server.newVaultUrl();
    relay = new TcpProxy(server);
    relayed = at.apply(relay.reroute(url));
    session = relayed.connect(PATIENCE);
    direct = at.apply(url).connect(PATIENCE);
    put(session, B, "there");
  }

  @AfterEach
  final void disconnect() throws IOException {
    relay.close();
    session.close();
    direct.close();
  }

  @Test
  final void readIsOneRoundTrip() {
    assertEquals(1, fewestRoundTrips(() -> session.read(B)));
  }

  @Test
  final void commitTakesItsRoundTrips() {
    Batch batch =
        new Batch(List.of(new Batch.Check(id(9), null)), putting(A, "new").puts(), List.of(B));
    assertEquals(
        commitRoundTrips(), fewestRoundTrips(() -> assertTrue(session.commit(batch, PATIENCE))));
  }

  /** Counts after a driver would have prepared the statement. A pause may add a ping to some. */
  private int fewestRoundTrips(Runnable call) {
    return IntStream.range(0, 30)
        .map(
            round -> {
              int before = relay.roundTrips();
              call.run();
              return relay.roundTrips() - before;
            })
        .skip(10)
        .min()
        .orElseThrow();
  }

  @Test
  final void commitWhoseAnswerIsCutOffHasAnUnknownOutcomeAndIsNotRepeated() {
    relay.onRequest(decisiveRequest(), Mode.CUT_ANSWERS);
    assertThrows(
        OutcomeUnknownException.class, () -> session.commit(inserting(A, "marked"), PATIENCE));
    assertEquals("marked", text(session, A));
  }

  @Test
  final void commitThatIsNeverAnsweredHasAnUnknownOutcome() {
    relay.onRequest(decisiveRequest(), Mode.DROP_ANSWERS);
    assertThrows(
        OutcomeUnknownException.class, () -> session.commit(inserting(A, "marked"), MODEST));
    assertEquals("marked", text(session, A));
  }

  @Test
  final void interruptEndsACommitThatCannotEvenBeSentWhole() {
    relay.onRequest(commitRoundTrips() == 1 ? "marked" : "INTO cachette_records", Mode.STALL);
    Batch large = putting(A, "marked".repeat(3 << 20));
    failsWhenInterrupted(
        commitRoundTrips() == 1
            ? OutcomeUnknownException.class
            : OperationInterruptedException.class,
        relay::triggered,
        () -> session.commit(large, PATIENCE));
    assertEquals("absent", text(session, A));
  }

  @Test
  final void readWhoseAnswerIsCutOffIsRepeated() {
    relay.onRequest("", Mode.CUT_ANSWERS);
    assertEquals("there", text(session, B));
    assertTrue(relay.triggered());
  }

  @Test
  final void checksThatAreNeverAnsweredAreSurelyNotApplied() {
    relay.set(Mode.DROP_ANSWERS);
    Batch checks = new Batch(List.of(new Batch.Check(A, null)), List.of(), List.of());
    assertThrows(BackendUnavailableException.class, () -> session.commit(checks, BRIEF));
  }

  @Test
  final void serverThatAcceptsAndNeverAnswersIsUnavailableUntilItDoes() {
    relay.set(Mode.DROP_ANSWERS);
    try (Session hasty = relayed.connect(MODEST)) {
      together(
          25,
          thread ->
              assertThrows(
                  BackendUnavailableException.class, () -> hasty.commit(putting(A, "no"), BRIEF)));
      relay.set(Mode.PASS);
      onceAvailable(() -> assertEquals("absent", text(hasty, A)));
    }
  }

  @Test
  final void interruptEndsAReadAndThenAConnect() {
    relay.set(Mode.DROP_ANSWERS);
    for (int call = 0; call < 2; call++) {
      relay.onRequest("", Mode.DROP_ANSWERS);
      // A client whose server speaks first sends nothing, and only waits.
      Thread caller = Thread.currentThread();
      failsWhenInterrupted(
          OperationInterruptedException.class,
          () -> relay.triggered() || caller.getState() == Thread.State.TIMED_WAITING,
          () -> session.read(B));
    }
    relay.set(Mode.PASS);
    relay.cut();
    onceAvailable(() -> assertEquals("there", text(session, B)));
  }

  @Test
  final void commitOnAConnectionThatDiedWhileIdleApplies() {
    relay.cut();
    Deadline quiet = Deadline.after(BRIEF);
    until("the connection has been idle for a while", quiet::passed);
    assertTrue(session.commit(inserting(A, "once"), PATIENCE));
  }

  @Test
  final void gapInNoticesIsToldAndTheyResume() {
    RecordingListener heard = RecordingListener.from(session);
    relay.set(Mode.CUT_ANSWERS);
    relay.cut();
    assertEquals(RecordingListener.LOST, heard.next());
    put(direct, A, "untold");
    relay.set(Mode.PASS);
    assertEquals(RecordingListener.RESET, heard.next());
    put(direct, B, "told");
    assertEquals(B, heard.next());
  }

  @Test
  final void noticeConnectionThatFallsSilentIsFoundOut() {
    try (Session hasty = relayed.connect(MODEST)) {
      AtomicReference<RecordingListener> subscribed = new AtomicReference<>();
      onceAvailable(() -> subscribed.set(RecordingListener.from(hasty)));
      RecordingListener heard = requireNonNull(subscribed.get());
      relay.set(Mode.DROP_ANSWERS);
      heard.await(RecordingListener.LOST);
      relay.set(Mode.PASS);
      heard.await(RecordingListener.RESET);
    }
  }

  /**
   * The session would wait an hour for any other call, so only the heartbeat's own limit ends this.
   */
  @Test
  final void silenceIsFoundOutWithoutWaitingForTheTimeout() {
    try (Session patient = relayed.connect(Duration.ofHours(1))) {
      RecordingListener heard = RecordingListener.from(patient);
      relay.set(Mode.DROP_ANSWERS);
      heard.await(RecordingListener.LOST);
      relay.set(Mode.PASS);
      heard.await(RecordingListener.RESET);
      put(direct, A, "told");
      heard.await(A);
    }
  }

  @Test
  final void closingLeavesNoConnectionOrThread() {
    session.close();
    direct.close();
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    try (Session busy = relayed.connect(PATIENCE)) {
      RecordingListener heard = RecordingListener.from(busy);
      together(4, thread -> put(busy, A, "value"));
      heard.await(A);
    }
    assertEquals(
        List.of(),
        Thread.getAllStackTraces().keySet().stream()
            .filter(thread -> thread.getName().startsWith("cachette") && !before.contains(thread))
            .toList());
    until("every connection is closed", () -> relay.connections() == 0);
  }

  @Test
  final void vaultsOnOneServerShareElevenConnectionsAndEachHearsItsOwnCommits() {
    List<Session> sessions =
        IntStream.range(0, 150)
            .mapToObj(n -> at.apply(relay.reroute(server.newVaultUrl())).connect(PATIENCE))
            .toList();
    try {
      List<RecordingListener> listeners = sessions.stream().map(RecordingListener::from).toList();
      together(150, n -> put(sessions.get(n), id(n + 1), "value"));
      IntStream.range(0, 150).forEach(n -> assertEquals(id(n + 1), listeners.get(n).next()));
      assertTrue(relay.connections() <= 11, () -> relay.connections() + " connections");

      // The vault that started the listener leaves, and then the connection breaks.
      sessions.get(0).close();
      relay.cut();
      for (int n = 1; n < 150; n++) {
        listeners.get(n).await(RecordingListener.LOST);
        listeners.get(n).await(RecordingListener.RESET);
        put(sessions.get(n), A, "again");
      }
      listeners.stream().skip(1).forEach(heard -> heard.await(A));
    } finally {
      sessions.forEach(Session::close);
    }
    assertEquals("there", text(session, B));
  }
}
