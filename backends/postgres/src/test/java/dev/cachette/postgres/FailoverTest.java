package dev.cachette.postgres;

import static dev.cachette.scenarios.BackendSteps.A;
import static dev.cachette.scenarios.BackendSteps.B;
import static dev.cachette.scenarios.BackendSteps.PATIENCE;
import static dev.cachette.scenarios.BackendSteps.fails;
import static dev.cachette.scenarios.BackendSteps.put;
import static dev.cachette.scenarios.BackendSteps.putting;
import static dev.cachette.scenarios.BackendSteps.text;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.zaxxer.hikari.HikariDataSource;
import dev.cachette.backend.Backend.Session;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.fixtures.PostgresServer;
import dev.cachette.fixtures.TcpProxy;
import dev.cachette.scenarios.RecordingListener;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.postgresql.ds.PGSimpleDataSource;

/** A primary and its synchronous standby, behind one address. */
class FailoverTest {
  private final PostgresServer first = PostgresServer.start("--fsync=off");
  private final PostgresServer second = first.startStandby();
  private final TcpProxy address = new TcpProxy(first);
  private final String url = address.reroute(first.url());

  @AfterEach
  void stop() throws IOException {
    address.close();
    first.close();
    second.close();
  }

  private HikariDataSource pool() {
    PGSimpleDataSource source = first.dataSource();
    source.setPortNumbers(new int[] {address.port()});
    HikariDataSource pool = new HikariDataSource();
    pool.setDataSource(source);
    pool.setMaximumPoolSize(3);
    return pool;
  }

  @Test
  void oldPrimaryThatComesBackAsAStandbyIsNeverReadAndIsLeftWhenTheAddressMoves() {
    try (HikariDataSource pool = pool();
        Session byUrl = Postgres.at(url).connect(PATIENCE);
        Session byPool = Postgres.using(pool).connect(PATIENCE);
        Session direct = Postgres.at(second.url()).connect(PATIENCE)) {
      List<Session> sessions = List.of(byUrl, byPool);
      sessions.forEach(session -> put(session, A, "old"));
      Batch unchanged =
          new Batch(
              List.of(new Batch.Check(A, byUrl.read(A).orElseThrow().version())),
              List.of(),
              List.of());
      first.kill();
      second.promote();
      assertTrue(direct.commit(new Batch(List.of(), List.of(), List.of(A)), PATIENCE));
      first.restartAsStandby();

      for (Session session : sessions) {
        for (Executable call :
            List.<Executable>of(
                () -> session.read(A),
                () -> session.read(B),
                () -> session.readAll(List.of(A, B)),
                () -> session.scan(RecordId.FIRST, RecordId.LAST, 9),
                () -> session.commit(unchanged, PATIENCE),
                () -> session.commit(putting(B, "no"), PATIENCE),
                session::serverTime)) {
          fails(BackendUnavailableException.class, "standby", call);
        }
      }

      address.retarget(second);
      for (Session session : sessions) {
        assertEquals("absent", text(session, A));
        put(session, B, "new");
      }
    }
  }

  @Test
  void listenersLeaveAPrimaryThatFroze() {
    try (Session listening = Postgres.at(url).connect(Duration.ofHours(1));
        Session polling = Postgres.at(url).polling().connect(Duration.ofHours(1));
        Session direct = Postgres.at(second.url()).connect(PATIENCE)) {
      put(listening, A, "before");
      List<RecordingListener> listeners =
          List.of(RecordingListener.from(listening), RecordingListener.from(polling));
      first.freeze();
      listeners.forEach(heard -> heard.await(RecordingListener.LOST));
      second.promote();
      address.retarget(second);
      listeners.forEach(heard -> heard.await(RecordingListener.RESET));
      put(direct, B, "after");
      listeners.forEach(heard -> heard.await(B));
      assertEquals(List.of("before", "after"), List.of(text(listening, A), text(polling, B)));
    }
  }
}
