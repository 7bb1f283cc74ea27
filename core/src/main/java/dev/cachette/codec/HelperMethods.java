package dev.cachette.codec;

import com.fasterxml.jackson.annotation.JacksonAnnotation;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.PropertyName;
import com.fasterxml.jackson.databind.SerializationConfig;
import com.fasterxml.jackson.databind.deser.BeanDeserializerBuilder;
import com.fasterxml.jackson.databind.deser.BeanDeserializerModifier;
import com.fasterxml.jackson.databind.introspect.AnnotatedMember;
import com.fasterxml.jackson.databind.introspect.AnnotatedMethod;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import com.fasterxml.jackson.databind.introspect.NopAnnotationIntrospector;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.BeanPropertyWriter;
import com.fasterxml.jackson.databind.ser.BeanSerializerModifier;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a method such as {@code isExpired()} from being taken for a member, in a record or a class
 * that is made through its constructor. Nothing could take such a member back, so it is not
 * written, and where a stored value has it, it is passed over.
 */
final class HelperMethods extends SimpleModule {
  private static final long serialVersionUID = 1;

  HelperMethods() {
    super(HelperMethods.class.getName());
  }

  @Override
  public void setupModule(SetupContext context) {
    context.appendAnnotationIntrospector(new Namesakes());
    context.addBeanSerializerModifier(new HelperRemover());
    context.addBeanDeserializerModifier(new HelperIgnorer());
  }

  /** Returns the members that have only a getter, if the others are sure to hold all the state. */
  private static List<BeanPropertyDefinition> of(BeanDescription bean) {
    List<BeanPropertyDefinition> all = bean.findProperties();
    long stored =
        all.stream().filter(member -> member.couldSerialize() && member.couldDeserialize()).count();
    boolean whole =
        bean.getBeanClass().isRecord()
            || (all.stream().anyMatch(BeanPropertyDefinition::hasConstructorParameter)
                && stored
                    >= Reflection.state(bean.getBeanClass()).stream()
                        .filter(field -> !field.isAnnotationPresent(JsonIgnore.class))
                        .count());
    return all.stream()
        .filter(member -> whole && member.hasGetter() && !member.couldDeserialize())
        .toList();
  }

  /** Jackson would store a record's {@code getToken()} in place of its component {@code token}. */
  private static final class Namesakes extends NopAnnotationIntrospector {
    private static final long serialVersionUID = 1;

    @Override
    public @Nullable String findImplicitPropertyName(AnnotatedMember member) {
      Class<?> type = member.getDeclaringClass();
      if (!(member instanceof AnnotatedMethod getter)
          || !type.isRecord()
          || isAnnotated(getter.getAnnotated())) {
        return null;
      }
      List<String> components =
          Arrays.stream(type.getRecordComponents()).map(RecordComponent::getName).toList();
      String property = Reflection.property(getter.getAnnotated());
      return property != null
              && components.contains(property)
              && !components.contains(getter.getName())
          ? getter.getName()
          : null;
    }

    private static boolean isAnnotated(Method method) {
      return Arrays.stream(method.getAnnotations())
          .anyMatch(
              annotation ->
                  annotation.annotationType().isAnnotationPresent(JacksonAnnotation.class));
    }
  }

  private static final class HelperRemover extends BeanSerializerModifier {
    private static final long serialVersionUID = 1;

    @Override
    public List<BeanPropertyWriter> changeProperties(
        SerializationConfig config, BeanDescription bean, List<BeanPropertyWriter> writers) {
      for (BeanPropertyDefinition helper : of(bean)) {
        // One that is annotated is meant to be written, perhaps for another program to read.
        if (!helper.isExplicitlyIncluded()) {
          writers.removeIf(writer -> writer.getName().equals(helper.getName()));
        }
      }
      return writers;
    }
  }

  private static final class HelperIgnorer extends BeanDeserializerModifier {
    private static final long serialVersionUID = 1;

    @Override
    public BeanDeserializerBuilder updateBuilder(
        DeserializationConfig config, BeanDescription bean, BeanDeserializerBuilder builder) {
      // A stored value may have a hidden field only under a getter's name, and must not read as
      // null.
      boolean passOver = !ImmutableClasses.hasHiddenField(bean.getBeanClass());
      for (BeanPropertyDefinition helper : of(bean)) {
        builder.removeProperty(helper.getFullName());
        if (passOver || helper.isExplicitlyIncluded()) {
          builder.addIgnorable(helper.getName());
          // Kotlin's module calls isExpired what a mapper without it stored as expired.
          Optional.ofNullable(Reflection.property(helper.getGetter().getAnnotated()))
              .filter(name -> !builder.hasProperty(PropertyName.construct(name)))
              .ifPresent(builder::addIgnorable);
        }
      }
      return builder;
    }
  }
}
