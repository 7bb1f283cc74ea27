package dev.cachette.codec;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.cfg.MapperConfig;
import com.fasterxml.jackson.databind.deser.DeserializationProblemHandler;
import com.fasterxml.jackson.databind.deser.SettableBeanProperty;
import com.fasterxml.jackson.databind.deser.ValueInstantiator;
import com.fasterxml.jackson.databind.deser.impl.PropertyValueBuffer;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.AnnotatedClass;
import com.fasterxml.jackson.databind.introspect.AnnotatedConstructor;
import com.fasterxml.jackson.databind.introspect.AnnotatedMember;
import com.fasterxml.jackson.databind.introspect.AnnotatedParameter;
import com.fasterxml.jackson.databind.introspect.NopAnnotationIntrospector;
import com.fasterxml.jackson.databind.introspect.VisibilityChecker;
import com.fasterxml.jackson.databind.module.SimpleModule;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Has Jackson store an immutable class's fields, and make it through its {@link FieldConstructor}.
 */
final class ImmutableClasses extends SimpleModule {
  private static final long serialVersionUID = 1;

  private static final ClassValue<Optional<FieldConstructor>> CONSTRUCTORS =
      new ClassValue<>() {
        @Override
        protected Optional<FieldConstructor> computeValue(Class<?> type) {
          return FieldConstructor.of(type);
        }
      };

  private final boolean kotlinModule;

  ImmutableClasses(boolean kotlinModule) {
    super(ImmutableClasses.class.getName());
    this.kotlinModule = kotlinModule;
  }

  private Optional<FieldConstructor> constructorOf(Class<?> type) {
    return kotlinModule && Reflection.isKotlin(type) ? Optional.empty() : CONSTRUCTORS.get(type);
  }

  /** Whether a class has a field that only this module makes Jackson store. */
  static boolean hasHiddenField(Class<?> type) {
    return !Reflection.isKotlin(type)
        && CONSTRUCTORS.get(type).stream()
            .flatMap(found -> found.fields().stream())
            .anyMatch(
                field ->
                    !Modifier.isPublic(field.getModifiers())
                        && Reflection.getterProperty(type, field.getName()) == null);
  }

  @Override
  public void setupModule(SetupContext context) {
    context.appendAnnotationIntrospector(new Introspector());
    context.addValueInstantiators(
        (config, bean, usual) ->
            constructorOf(bean.getBeanClass())
                .filter(found -> !found.guessed().isEmpty())
                .<ValueInstantiator>map(found -> new Checked(usual))
                .orElse(usual));
    context.addDeserializationProblemHandler(new Scalars());
  }

  private final class Introspector extends NopAnnotationIntrospector {
    private static final long serialVersionUID = 1;

    private Optional<FieldConstructor> matching(AnnotatedMember member) {
      return constructorOf(member.getDeclaringClass())
          .filter(found -> found.constructor().equals(member.getMember()));
    }

    @Override
    public JsonCreator.@Nullable Mode findCreatorAnnotation(
        MapperConfig<?> config, Annotated annotated) {
      return annotated instanceof AnnotatedConstructor constructor
              && matching(constructor).isPresent()
          ? JsonCreator.Mode.PROPERTIES
          : null;
    }

    @Override
    public @Nullable String findImplicitPropertyName(AnnotatedMember member) {
      return member instanceof AnnotatedParameter parameter
          ? matching(parameter)
              .map(found -> found.fields().get(parameter.getIndex()).getName())
              .orElse(null)
          : null;
    }

    /** A compiler's own fields, such as that of a lazy value in Kotlin, are no members. */
    @Override
    public boolean hasIgnoreMarker(AnnotatedMember member) {
      return member.getMember() instanceof Field field
          && field.getName().contains("$")
          && constructorOf(member.getDeclaringClass()).isPresent();
    }

    @Override
    public VisibilityChecker<?> findAutoDetectVisibility(
        AnnotatedClass type, VisibilityChecker<?> usual) {
      return constructorOf(type.getRawType()).isPresent()
          ? usual.withFieldVisibility(JsonAutoDetect.Visibility.ANY)
          : usual;
    }

    /**
     * A field {@code isAdmin} or {@code eTag} goes by its getter's name, {@code admin} or {@code
     * etag}. Otherwise it would be two members, and the values that are stored would fit neither.
     */
    @Override
    public @Nullable Object findNamingStrategy(AnnotatedClass annotated) {
      Class<?> type = annotated.getRawType();
      if (type.isRecord() || (!Reflection.isKotlin(type) && constructorOf(type).isEmpty())) {
        return null;
      }
      Map<String, String> names = new HashMap<>();
      List<String> fields = Reflection.state(type).stream().map(Field::getName).toList();
      for (String field : fields) {
        String property = Reflection.getterProperty(type, field);
        if (property != null && !fields.contains(property)) {
          names.put(field, property);
        }
      }
      return names.isEmpty() ? null : new Renaming(Map.copyOf(names));
    }
  }

  private static final class Renaming extends PropertyNamingStrategies.NamingBase {
    private static final long serialVersionUID = 1;
    private final transient Map<String, String> names;

    Renaming(Map<String, String> names) {
      this.names = names;
    }

    @Override
    public String translate(String name) {
      return names.getOrDefault(name, name);
    }
  }

  /** A wrong guess at the parameters must never swap two members. */
  private static final class Checked extends ValueInstantiator.Delegating {
    private static final long serialVersionUID = 1;

    Checked(ValueInstantiator usual) {
      super(usual);
    }

    @Override
    public Object createFromObjectWith(
        DeserializationContext context,
        SettableBeanProperty[] properties,
        PropertyValueBuffer buffer)
        throws IOException {
      @Nullable Object[] arguments = buffer.getParameters(properties);
      Object made = delegate().createFromObjectWith(context, arguments);
      Optional<Field> wrong =
          CONSTRUCTORS.get(getValueClass()).flatMap(found -> found.misassigned(made, arguments));
      if (wrong.isPresent()) {
        throw new JsonErrors.Explained(
            "the constructor of %s does not take its member %s in the order of the fields. Compile with -parameters, or annotate it with @JsonCreator"
                .formatted(getValueClass().getName(), wrong.get().getName()));
      }
      return made;
    }
  }

  /** A class of one field can also be read from a bare string or number, as Jackson alone would. */
  private final class Scalars extends DeserializationProblemHandler {
    @Override
    public Object handleMissingInstantiator(
        DeserializationContext context,
        Class<?> type,
        @Nullable ValueInstantiator maker,
        JsonParser parser,
        String message)
        throws IOException {
      List<Field> fields = constructorOf(type).map(FieldConstructor::fields).orElse(List.of());
      return maker != null && fields.size() == 1 && parser.currentToken().isScalarValue()
          ? maker.createFromObjectWith(
              context, new Object[] {context.readValue(parser, fields.get(0).getType())})
          : NOT_HANDLED;
    }
  }
}
