package dev.cachette.cli.access;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The secrets of the remote vault, where they differ from the local one's. */
public final class RemoteOptions {
  @Option(
      names = "--remote-passphrase-file",
      paramLabel = "FILE",
      description = "Unlock the remote with the passphrase in this file.")
  private @Nullable Path passphraseFile;

  @Option(
      names = "--remote-key-file",
      paramLabel = "FILE",
      description = "Unlock the remote with this key file.")
  private @Nullable Path keyFile;

  @Option(
      names = "--remote-kms",
      paramLabel = "URI",
      description = "Unlock the remote with this key of a service.")
  private @Nullable String kms;

  @Option(
      names = "--remote-recovery-file",
      paramLabel = "FILE",
      description = "Unlock the remote with the recovery key in this file.")
  private @Nullable Path recoveryFile;

  boolean given() {
    return passphraseFile != null || keyFile != null || kms != null || recoveryFile != null;
  }

  VaultOptions asOptions() {
    VaultOptions options = new VaultOptions();
    options.passphraseFile = passphraseFile;
    options.keyFile = keyFile;
    options.kms = kms;
    options.recoveryFile = recoveryFile;
    return options;
  }
}
