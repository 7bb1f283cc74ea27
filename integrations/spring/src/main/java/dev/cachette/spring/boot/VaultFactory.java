package dev.cachette.spring.boot;

import dev.cachette.CachePolicy;
import dev.cachette.Vault;
import dev.cachette.VaultBuilder;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.NoVaultException;
import dev.cachette.crypto.KeyFile;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.Passphrase;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.keystore.OsKeystore;
import dev.cachette.mysql.MySql;
import dev.cachette.postgres.Postgres;
import dev.cachette.spring.VaultBuilderCustomizer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/** Opens the vault that the properties describe. */
public record VaultFactory(VaultProperties properties) {
  /** The properties do not lead to a vault. */
  static final class SetupException extends IllegalStateException {
    private static final long serialVersionUID = 1;

    SetupException(@Nullable String message) {
      super(message);
    }
  }

  /** Returns the backend at the address, or else in the database. */
  public Backend backend(Supplier<@Nullable DataSource> database) {
    try {
      if (properties.vault() != null) {
        return Backend.at(properties.vault());
      }
      DataSource source = database.get();
      if (source == null) {
        throw new SetupException(
            "There is no cachette.vault, and no single DataSource to use in its place. Set cachette.vault, or in tests cachette.in-memory=true.");
      }
      return inDatabase(source);
    } catch (IllegalArgumentException e) {
      throw new SetupException(e.getMessage());
    }
  }

  private Backend inDatabase(DataSource source) {
    String product;
    try (Connection connection = source.getConnection()) {
      product = connection.getMetaData().getDatabaseProductName();
    } catch (SQLException quotesItsUrl) {
      throw new BackendUnavailableException(
          "The application's DataSource gave no connection (SQL state "
              + quotesItsUrl.getSQLState()
              + "). Check spring.datasource, and the server.");
    }
    if (product.equals("MySQL") || product.equals("MariaDB")) {
      require("mysql.MySql", "mysql");
      return OtherArtifacts.mysql(source, properties.name());
    }
    if (!product.equals("PostgreSQL")) {
      throw new SetupException(
          "The application's DataSource leads to "
              + product
              + ", which cannot hold a vault. Set cachette.vault.");
    }
    require("postgres.Postgres", "postgres");
    return OtherArtifacts.postgres(source, properties.name());
  }

  /** Holds the uses of other artifacts, so that this class loads without them. */
  private static final class OtherArtifacts {
    private OtherArtifacts() {}

    static Backend postgres(DataSource source, String name) {
      return Postgres.using(source).vault(name);
    }

    static Backend mysql(DataSource source, String name) {
      return MySql.using(source).vault(name);
    }

    static KeySource keystore(String application) {
      return OsKeystore.forApp(application);
    }
  }

  private static void require(String type, String artifact) {
    if (!ClassUtils.isPresent("dev.cachette." + type, VaultFactory.class.getClassLoader())) {
      throw new SetupException(
          "These settings need the artifact dev.cachette:cachette-"
              + artifact
              + ". Add it to the dependencies.");
    }
  }

  /** Returns the sources that the properties name, in the order in which they are tried. */
  public List<KeySource> keys() {
    List<KeySource> keys = new ArrayList<>();
    if (properties.keyFile() != null) {
      keys.add(KeyFile.at(Path.of(properties.keyFile())));
    }
    if (properties.kms() != null) {
      try {
        keys.add(KeySource.at(properties.kms()));
      } catch (IllegalArgumentException e) {
        throw new SetupException(e.getMessage());
      }
    }
    if (properties.keystore() != null) {
      require("keystore.OsKeystore", "keystore");
      keys.add(OtherArtifacts.keystore(properties.keystore()));
    }
    if (properties.passphraseFile() != null) {
      keys.add(Passphrase.fromFile(Path.of(properties.passphraseFile())));
    }
    return keys;
  }

  public Vault open(
      Supplier<Backend> backend, List<KeySource> keys, VaultBuilderCustomizer customizer) {
    if (properties.inMemory()) {
      try (RecoveryKey key = RecoveryKey.generate()) {
        return builder(Backend.memory(), customizer).create(key);
      }
    }
    if (keys.isEmpty()) {
      throw new SetupException(
          "Nothing says how to unlock the vault. Set cachette.key-file, cachette.kms, cachette.passphrase-file or cachette.keystore, or in tests cachette.in-memory=true.");
    }
    VaultBuilder builder = builder(backend.get(), customizer);
    Optional.ofNullable(properties.expectId()).ifPresent(builder::expectId);
    Optional.ofNullable(properties.witness()).map(Path::of).ifPresent(builder::witness);
    if (properties.readOnly()) {
      builder.readOnly();
    }
    KeySource[] more = keys.stream().skip(1).toArray(KeySource[]::new);
    try {
      return builder.open(keys.get(0), more);
    } catch (NoVaultException absent) {
      if (!properties.create()) {
        throw absent;
      }
      // Only now, since a new key beside a vault that exists would pass for the lost one.
      Optional.ofNullable(properties.keyFile())
          .map(Path::of)
          .filter(Files::notExists)
          .ifPresent(KeyFile::generate);
      return builder.openOrCreate(keys.get(0), more);
    }
  }

  private VaultBuilder builder(Backend backend, VaultBuilderCustomizer customizer) {
    VaultBuilder builder = Vault.builder(backend);
    Optional.ofNullable(properties.timeout()).ifPresent(builder::timeout);
    Optional.ofNullable(properties.cacheSize())
        .map(size -> CachePolicy.ofBytes(size.toBytes()).maxAge(properties.cacheMaxAge()))
        .ifPresent(builder::cache);
    if (!properties.sweeps()) {
      builder.withoutSweeps();
    }
    customizer.customize(builder);
    return builder;
  }
}
