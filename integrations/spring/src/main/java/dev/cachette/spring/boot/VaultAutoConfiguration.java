package dev.cachette.spring.boot;

import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeySource;
import dev.cachette.error.CachetteException;
import dev.cachette.micrometer.VaultMetrics;
import dev.cachette.spring.VaultBuilderCustomizer;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.sql.init.dependency.DependsOnDatabaseInitialization;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** A {@link Vault} bean, with its health and meters. */
@AutoConfiguration
@EnableConfigurationProperties(VaultProperties.class)
public class VaultAutoConfiguration {
  @Bean
  @ConditionalOnMissingBean
  @DependsOnDatabaseInitialization
  Vault cachetteVault(
      VaultProperties properties,
      ObjectProvider<Backend> backend,
      ObjectProvider<DataSource> database,
      ObjectProvider<KeySource> keys,
      ObjectProvider<VaultBuilderCustomizer> customizers) {
    VaultFactory factory = new VaultFactory(properties);
    return factory.open(
        () -> backend.getIfAvailable(() -> factory.backend(database::getIfUnique)),
        properties.inMemory()
            ? List.of()
            : Stream.concat(factory.keys().stream(), keys.orderedStream()).toList(),
        builder ->
            customizers.orderedStream().forEach(customizer -> customizer.customize(builder)));
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "io.micrometer.core.instrument.MeterRegistry")
  static class Meters {
    /** The vault is taken late, since the registry is made before the beans that it measures. */
    @Bean
    SmartInitializingSingleton cachetteMeters(
        ObjectProvider<Vault> vault, ObjectProvider<MeterRegistry> registry) {
      return () -> vault.ifUnique(only -> registry.ifUnique(new VaultMetrics(only)::bindTo));
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.springframework.boot.actuate.health.HealthIndicator")
  @ConditionalOnProperty(name = "management.health.cachette.enabled", matchIfMissing = true)
  static class HealthOfBoot3 {
    @Bean
    org.springframework.boot.actuate.health.HealthIndicator cachetteHealthIndicator(
        ObjectProvider<Vault> vaults) {
      return () ->
          check(
              vaults,
              (status, details) ->
                  org.springframework.boot.actuate.health.Health.status(status)
                      .withDetails(details)
                      .build());
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.springframework.boot.health.contributor.HealthIndicator")
  @ConditionalOnMissingClass("org.springframework.boot.actuate.health.HealthIndicator")
  @ConditionalOnProperty(name = "management.health.cachette.enabled", matchIfMissing = true)
  static class HealthOfBoot4 {
    @Bean
    org.springframework.boot.health.contributor.HealthIndicator cachetteHealthIndicator(
        ObjectProvider<Vault> vaults) {
      return () ->
          check(
              vaults,
              (status, details) ->
                  org.springframework.boot.health.contributor.Health.status(status)
                      .withDetails(details)
                      .build());
    }
  }

  /**
   * Reading the epoch reads the header, which shows a backend that is down and a slot that is
   * revoked.
   */
  private static <H> H check(
      ObjectProvider<Vault> vaults, BiFunction<String, Map<String, Object>, H> health) {
    try {
      vaults.forEach(vault -> vault.keys().epoch());
      return health.apply(
          "UP",
          Map.of(
              "noticesLost", vaults.stream().anyMatch(vault -> vault.statistics().noticesLost())));
    } catch (CachetteException e) {
      return health.apply("DOWN", Map.of("error", e.toString()));
    }
  }
}
