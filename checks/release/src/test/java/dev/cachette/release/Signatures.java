package dev.cachette.release;

import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What other code can depend on in a type, one fact a line. */
final class Signatures {
  private static final int MATTER =
      Modifier.PUBLIC | Modifier.PROTECTED | Modifier.STATIC | Modifier.FINAL | Modifier.ABSTRACT;

  private Signatures() {}

  static SortedSet<String> of(Class<?> type) {
    SortedSet<String> lines = new TreeSet<>();
    if (!visible(type.getModifiers())) {
      return lines;
    }
    String name = type.getName();
    String declared = type.toGenericString().replace("sealed ", "").replace(name, "");
    lines.add(name + ": " + (type.isSealed() ? "sealed " : "") + declared.strip());
    Stream.concat(
            Stream.ofNullable(type.getGenericSuperclass()),
            Arrays.stream(type.getGenericInterfaces()))
        .filter(parent -> !parent.equals(Object.class))
        .forEach(parent -> lines.add(name + ": is " + parent.getTypeName()));
    for (Field field : type.getDeclaredFields()) {
      if (visible(field.getModifiers())) {
        lines.add(
            name
                + "#"
                + field.getName()
                + ": "
                + modifiers(field)
                + field.getGenericType().getTypeName());
      }
    }
    Stream.concat(
            Arrays.stream(type.getDeclaredConstructors()), Arrays.stream(type.getDeclaredMethods()))
        .filter(
            member ->
                visible(member.getModifiers())
                    && !member.isSynthetic()
                    && !Set.of("toString", "equals", "hashCode").contains(member.getName()))
        .forEach(member -> lines.add(name + "#" + describe(member)));
    Arrays.stream(type.getDeclaredClasses()).forEach(nested -> lines.addAll(of(nested)));

    // Adding to this list breaks whoever implements the type.
    List<String> duties =
        Stream.concat(Arrays.stream(type.getMethods()), Arrays.stream(type.getDeclaredMethods()))
            .distinct()
            .filter(method -> Modifier.isAbstract(method.getModifiers()))
            .map(Method::getName)
            .sorted()
            .toList();
    if (Modifier.isAbstract(type.getModifiers()) && !type.isSealed()) {
      lines.add(name + ": a subtype implements " + duties);
    }
    return lines.stream()
        .map(line -> line.replaceAll("java\\.(lang|util|util\\.function|time)\\.(?=[A-Z])", ""))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private static String describe(java.lang.reflect.Executable member) {
    String variables =
        Arrays.stream(member.getTypeParameters())
            .map(variable -> "<" + variable + " extends " + names(variable.getBounds()) + "> ")
            .collect(Collectors.joining())
            .replace(" extends java.lang.Object", "");
    return (member instanceof Method ? member.getName() : "new")
        + "("
        + names(member.getGenericParameterTypes())
        + (member.isVarArgs() ? "..." : "")
        + "): "
        + modifiers(member)
        + variables
        + (member instanceof Method method
            ? method.getGenericReturnType().getTypeName()
            : "constructor")
        + (member.getExceptionTypes().length == 0
            ? ""
            : " throws " + names(member.getGenericExceptionTypes()));
  }

  private static String names(Type[] types) {
    return Arrays.stream(types).map(Type::getTypeName).collect(Collectors.joining(", "));
  }

  private static String modifiers(Member member) {
    return Modifier.toString(member.getModifiers() & MATTER) + " ";
  }

  private static boolean visible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }
}
