package dev.cachette.spring.config;

import static java.util.Objects.requireNonNull;

import dev.cachette.Vault;
import dev.cachette.spring.SecretsChangedEvent;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanExpressionResolver;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.boot.actuate.endpoint.SanitizingFunction;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.ConfigurableEnvironment;

/** Keeps imported namespaces current, and their values out of expressions and of Actuator. */
@AutoConfiguration
public class ImportAutoConfiguration {
  /** A shorter secret, such as a port, would hide every value that happens to contain it. */
  private static final int SHORTEST_SOUGHT = 6;

  private static Stream<NamespaceProperties> imports(ConfigurableEnvironment environment) {
    return environment.getPropertySources().stream()
        .filter(NamespaceProperties.class::isInstance)
        .map(NamespaceProperties.class::cast);
  }

  private static Stream<String> secrets(ConfigurableEnvironment environment) {
    return imports(environment).flatMap(source -> source.secrets.stream());
  }

  /**
   * {@code @Value} would run what follows {@code #} in a secret as an expression, and quote it on
   * failure.
   */
  @Bean
  static BeanFactoryPostProcessor cachetteExpressionGuard(ConfigurableEnvironment environment) {
    return beans -> {
      BeanExpressionResolver usual = beans.getBeanExpressionResolver();
      if (usual != null && imports(environment).findAny().isPresent()) {
        beans.setBeanExpressionResolver(
            (text, context) ->
                text != null
                        && text.contains("#{")
                        && secrets(environment)
                            .anyMatch(secret -> secret.contains("#{") && text.contains(secret))
                    ? text
                    : usual.evaluate(text, context));
      }
    };
  }

  @Bean
  ApplicationListener<ApplicationStartedEvent> cachetteImportWatcher(
      ConfigurableEnvironment environment,
      ObjectProvider<Vault> vaults,
      ApplicationEventPublisher events) {
    AtomicBoolean started = new AtomicBoolean();
    return event -> {
      if (!started.getAndSet(true)) {
        imports(environment)
            .forEach(source -> vaults.ifUnique(vault -> watch(source, vault, environment, events)));
      }
    };
  }

  private static void watch(
      NamespaceProperties first,
      Vault vault,
      ConfigurableEnvironment environment,
      ApplicationEventPublisher events) {
    Object reading = new Object();
    Runnable reload =
        () -> {
          Set<String> changed;
          synchronized (reading) {
            NamespaceProperties before =
                (NamespaceProperties)
                    requireNonNull(environment.getPropertySources().get(first.getName()));
            NamespaceProperties after = before.reload(vault);
            environment.getPropertySources().replace(first.getName(), after);
            changed = after.differences(before);
          }
          if (!changed.isEmpty()) {
            events.publishEvent(new SecretsChangedEvent(changed));
          }
        };
    vault.namespace(first.namespace).watchNames(name -> reload.run());
    reload.run();
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.springframework.boot.actuate.endpoint.SanitizingFunction")
  static class Masking {
    @Bean
    SanitizingFunction cachetteSanitizer(ConfigurableEnvironment environment) {
      return data -> {
        String text = String.valueOf(data.getValue());
        boolean secret =
            data.getPropertySource() instanceof NamespaceProperties
                || data.getKey().matches("(?i)cachette[._]vault")
                || secrets(environment)
                    .anyMatch(
                        known ->
                            known.length() < SHORTEST_SOUGHT
                                ? text.equals(known)
                                : text.contains(known));
        return secret ? data.withSanitizedValue() : data;
      };
    }
  }
}
