package dev.cachette.spring.config;

import dev.cachette.Vault;
import dev.cachette.backend.NoVaultException;
import dev.cachette.spring.boot.VaultFactory;
import dev.cachette.spring.boot.VaultProperties;
import java.util.List;
import java.util.function.Function;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.config.ConfigData;
import org.springframework.boot.context.config.ConfigDataLoader;
import org.springframework.boot.context.config.ConfigDataLoaderContext;
import org.springframework.boot.context.config.ConfigDataLocation;
import org.springframework.boot.context.config.ConfigDataLocationResolver;
import org.springframework.boot.context.config.ConfigDataLocationResolverContext;
import org.springframework.boot.context.config.ConfigDataResource;
import org.springframework.boot.context.config.ConfigDataResourceNotFoundException;
import org.springframework.boot.context.config.Profiles;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.util.ClassUtils;

/** Reads {@code spring.config.import=cachette:NAME}, before there is any bean. */
final class NamespaceImport
    implements ConfigDataLocationResolver<NamespaceImport.Namespace>,
        ConfigDataLoader<NamespaceImport.Namespace> {
  static final class Namespace extends ConfigDataResource {
    final String name;
    final Binder binder;
    final boolean optional;

    Namespace(String name, Binder binder, boolean optional) {
      super(optional);
      this.name = name;
      this.binder = binder;
      this.optional = optional;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Namespace namespace && name.equals(namespace.name);
    }

    @Override
    public int hashCode() {
      return name.hashCode();
    }

    @Override
    public String toString() {
      return NamespaceProperties.PREFIX + name;
    }
  }

  @Override
  public boolean isResolvable(
      ConfigDataLocationResolverContext context, ConfigDataLocation location) {
    return location.hasPrefix(NamespaceProperties.PREFIX);
  }

  /** It waits for the profiles, whose documents may hold the vault's own properties. */
  @Override
  public List<Namespace> resolve(
      ConfigDataLocationResolverContext context, ConfigDataLocation location) {
    return List.of();
  }

  @Override
  public List<Namespace> resolveProfileSpecific(
      ConfigDataLocationResolverContext context, ConfigDataLocation location, Profiles profiles) {
    return List.of(
        new Namespace(
            location.getNonPrefixedValue(NamespaceProperties.PREFIX),
            context.getBinder(),
            location.isOptional()));
  }

  /** Only absence is optional. A vault that is there and does not open always stops the start. */
  @Override
  public ConfigData load(ConfigDataLoaderContext context, Namespace namespace) {
    VaultProperties properties = namespace.binder.bindOrCreate("cachette", VaultProperties.class);
    VaultFactory factory = new VaultFactory(properties);
    NamespaceProperties source = new NamespaceProperties(namespace.name);
    if (!properties.inMemory() && !(namespace.optional && factory.keys().isEmpty())) {
      try (Vault vault =
          factory.open(
              () -> factory.backend(() -> database(namespace.binder)),
              factory.keys(),
              builder -> {})) {
        source = source.reload(vault);
        if (source.getSource().isEmpty() && !namespace.optional && !properties.create()) {
          throw new ConfigDataResourceNotFoundException(namespace);
        }
      } catch (NoVaultException e) {
        if (!namespace.optional) {
          throw e;
        }
      }
    }
    // A secret must not be able to import more, or to switch profiles.
    return new ConfigData(
        List.of(source), ConfigData.Option.IGNORE_IMPORTS, ConfigData.Option.IGNORE_PROFILES);
  }

  private static @Nullable DataSource database(Binder binder) {
    Function<String, @Nullable String> setting =
        name -> binder.bind("spring.datasource." + name, String.class).orElse(null);
    String url = setting.apply("url");
    return url == null
            || !ClassUtils.isPresent(
                "org.springframework.jdbc.datasource.DriverManagerDataSource", null)
        ? null
        : Jdbc.at(url, setting.apply("username"), setting.apply("password"));
  }

  /** Is loaded only if Spring JDBC is there. */
  private static final class Jdbc {
    private Jdbc() {}

    static DataSource at(String url, @Nullable String user, @Nullable String password) {
      DriverManagerDataSource source = new DriverManagerDataSource(url);
      source.setUsername(user);
      source.setPassword(password);
      return source;
    }
  }
}
