package dev.cachette.spring.oauth2;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.ConfigurationCondition;
import org.springframework.core.type.AnnotatedTypeMetadata;
import org.springframework.util.ClassUtils;

/**
 * Whether there will be a repository of registrations: the application's own, or Boot's, which
 * comes later.
 */
abstract class HasRegistrations implements ConfigurationCondition {
  private static final String PACKAGE = "org.springframework.security.oauth2.client.registration.";

  abstract String repository();

  /** Whether Boot makes such a repository in this kind of application. */
  abstract boolean suits(ConditionContext context);

  @Override
  public ConfigurationPhase getConfigurationPhase() {
    return ConfigurationPhase.REGISTER_BEAN;
  }

  @Override
  public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
    Class<?> type = ClassUtils.resolveClassName(PACKAGE + repository(), context.getClassLoader());
    return requireNonNull(context.getBeanFactory()).getBeanNamesForType(type, true, false).length
            > 0
        || (suits(context)
            && Binder.get(context.getEnvironment())
                .bind(
                    "spring.security.oauth2.client.registration",
                    Bindable.mapOf(String.class, Object.class))
                .isBound());
  }

  static final class Blocking extends HasRegistrations {
    @Override
    String repository() {
      return "ClientRegistrationRepository";
    }

    @Override
    boolean suits(ConditionContext context) {
      return !context.getEnvironment().getClass().getSimpleName().contains("Reactive");
    }
  }

  static final class Reactive extends HasRegistrations {
    @Override
    String repository() {
      return "ReactiveClientRegistrationRepository";
    }

    @Override
    boolean suits(ConditionContext context) {
      return !List.of(requireNonNull(context.getBeanFactory()).getRegisteredScopeNames())
          .contains("session");
    }
  }
}
