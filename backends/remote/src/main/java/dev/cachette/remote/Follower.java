package dev.cachette.remote;

import dev.cachette.backend.Backend;
import dev.cachette.timing.Deadline;

/** One session's wish to hear of its vault's commits. */
public interface Follower<S extends NoticeSource> {
  Backend.Listener listener();

  /** Notes the vault's present state, and names the source that it can share. */
  String locate(Deadline deadline);

  /** Opens that source, for any vault to join. */
  S openSource(Deadline deadline);

  /** On return, the source tells the listener of each later commit. */
  void join(S source, Deadline deadline);

  void leave(S source);
}
