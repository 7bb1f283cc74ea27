package dev.cachette.codec;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationConfig;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import com.fasterxml.jackson.databind.cfg.MapperConfig;
import com.fasterxml.jackson.databind.deser.AbstractDeserializer;
import com.fasterxml.jackson.databind.deser.BeanDeserializerBuilder;
import com.fasterxml.jackson.databind.deser.BeanDeserializerModifier;
import com.fasterxml.jackson.databind.deser.DefaultDeserializationContext;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.AnnotatedClass;
import com.fasterxml.jackson.databind.introspect.AnnotatedMember;
import com.fasterxml.jackson.databind.introspect.NopAnnotationIntrospector;
import com.fasterxml.jackson.databind.jsontype.NamedType;
import com.fasterxml.jackson.databind.jsontype.TypeResolverBuilder;
import com.fasterxml.jackson.databind.jsontype.impl.StdTypeResolverBuilder;
import com.fasterxml.jackson.databind.jsontype.impl.TypeIdResolverBase;
import com.fasterxml.jackson.databind.module.SimpleModule;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Stores which subtype a value of a sealed type is, by its simple name. The name is only ever
 * looked up among the subtypes that the declared type permits, so stored data cannot pick any other
 * class.
 */
final class SealedTypes extends SimpleModule {
  static final String MEMBER = "@type";

  private static final long serialVersionUID = 1;

  private final transient Supplier<ObjectMapper> plain;
  private final transient Map<Class<?>, Boolean> ours = new ConcurrentHashMap<>();

  /** Takes a maker of mappers that have every module but this one. */
  SealedTypes(Supplier<ObjectMapper> plain) {
    super(SealedTypes.class.getName());
    this.plain = plain;
  }

  @Override
  public void setupModule(SetupContext context) {
    context.appendAnnotationIntrospector(new NameWriter());
    context.addBeanDeserializerModifier(new ReaderInstaller());
  }

  /** A type that its annotations or a module make readable is left to them. */
  private boolean isOurs(Class<?> type) {
    return type.isSealed() && ours.computeIfAbsent(type, this::isUnreadable);
  }

  private boolean isUnreadable(Class<?> type) {
    ObjectMapper mapper = plain.get();
    try {
      return ((DefaultDeserializationContext) mapper.getDeserializationContext())
              .createDummyInstance(mapper.getDeserializationConfig())
              .findRootValueDeserializer(mapper.constructType(type))
          instanceof AbstractDeserializer;
    } catch (JsonMappingException e) {
      return false;
    }
  }

  /** Returns the classes that a value can have. */
  static List<Class<?>> subtypes(Class<?> type) {
    Stream<Class<?>> own =
        Modifier.isAbstract(type.getModifiers()) && !type.isEnum() ? Stream.of() : Stream.of(type);
    return type.isSealed() && !type.isEnum()
        ? Stream.concat(
                own,
                Arrays.stream(type.getPermittedSubclasses())
                    .flatMap(permitted -> subtypes(permitted).stream()))
            .distinct()
            .toList()
        : own.toList();
  }

  /** Subtypes that share a simple name go by their full ones. */
  private static String name(Class<?> type, List<Class<?>> among) {
    String simple = type.getSimpleName();
    return among.stream()
            .filter(other -> other.getSimpleName().equals(simple))
            .toList()
            .equals(List.of(type))
        ? simple
        : type.getName();
  }

  private final class NameWriter extends NopAnnotationIntrospector {
    private static final long serialVersionUID = 1;

    @Override
    public @Nullable TypeResolverBuilder<?> findTypeResolver(
        MapperConfig<?> config, AnnotatedClass type, JavaType base) {
      return config instanceof SerializationConfig && isOurs(type.getRawType())
          ? new StdTypeResolverBuilder()
              .init(JsonTypeInfo.Id.CUSTOM, new Names(subtypes(type.getRawType())))
              .inclusion(JsonTypeInfo.As.PROPERTY)
              .typeProperty(MEMBER)
          : null;
    }

    /** A member that says how it is stored gets no name added. */
    @Override
    public @Nullable TypeResolverBuilder<?> findPropertyTypeResolver(
        MapperConfig<?> config, AnnotatedMember member, JavaType base) {
      boolean custom =
          member.hasAnnotation(JsonSerialize.class) || member.hasAnnotation(JsonDeserialize.class);
      return custom && isOurs(base.getRawClass())
          ? StdTypeResolverBuilder.noTypeInfoBuilder()
          : null;
    }

    @Override
    public @Nullable TypeResolverBuilder<?> findPropertyContentTypeResolver(
        MapperConfig<?> config, AnnotatedMember member, JavaType container) {
      return findPropertyTypeResolver(config, member, container.getContentType());
    }

    /** Spares a sealed type with its own {@code @JsonTypeInfo} the list of its subtypes. */
    @Override
    public @Nullable List<NamedType> findSubtypes(Annotated annotated) {
      return annotated instanceof AnnotatedClass type
              && type.getRawType().isSealed()
              && type.hasAnnotation(JsonTypeInfo.class)
          ? subtypes(type.getRawType()).stream().map(NamedType::new).toList()
          : null;
    }
  }

  private static final class Names extends TypeIdResolverBase {
    private static final long serialVersionUID = 1;
    private final transient List<Class<?>> subtypes;

    Names(List<Class<?>> subtypes) {
      this.subtypes = subtypes;
    }

    @Override
    public String idFromValue(Object value) {
      return name(
          value instanceof Enum<?> constant ? constant.getDeclaringClass() : value.getClass(),
          subtypes);
    }

    @Override
    public String idFromValueAndType(Object value, Class<?> type) {
      return idFromValue(value);
    }

    @Override
    public JsonTypeInfo.Id getMechanism() {
      return JsonTypeInfo.Id.CUSTOM;
    }
  }

  private final class ReaderInstaller extends BeanDeserializerModifier {
    private static final long serialVersionUID = 1;

    @Override
    public JsonDeserializer<?> modifyDeserializer(
        DeserializationConfig config, BeanDescription bean, JsonDeserializer<?> usual) {
      return isOurs(bean.getBeanClass()) ? new SubtypeReader(bean.getType()) : usual;
    }

    /** What was written as a sealed type can be read as the subtype that it is. */
    @Override
    public BeanDeserializerBuilder updateBuilder(
        DeserializationConfig config, BeanDescription bean, BeanDeserializerBuilder builder) {
      Class<?> type = bean.getBeanClass();
      if (Stream.concat(
              Stream.ofNullable(type.getSuperclass()), Arrays.stream(type.getInterfaces()))
          .anyMatch(SealedTypes.this::isOurs)) {
        builder.addIgnorable(MEMBER);
      }
      return builder;
    }
  }
}
