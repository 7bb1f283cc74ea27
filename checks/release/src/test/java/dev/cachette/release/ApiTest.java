package dev.cachette.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.ModifiersTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import javax.lang.model.element.Modifier;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** The public API against its record in {@code release/api}, from which no line may ever go. */
class ApiTest {
  @ParameterizedTest
  @FieldSource("dev.cachette.release.Project#LIBRARIES")
  void apiIsAsRecorded(String folder) throws Exception {
    SortedSet<String> now = new TreeSet<>(Set.of("module " + Project.module(folder).name()));
    for (String name : Project.exported(folder).keySet()) {
      now.addAll(Signatures.of(Class.forName(name, false, getClass().getClassLoader())));
    }
    String file = Path.of(folder).getFileName() + ".txt";
    Files.write(Files.createDirectories(Path.of("target/api")).resolve(file), now);
    List<String> recorded = Files.readAllLines(Path.of("api", file));
    assertEquals(
        List.of(),
        recorded.stream().filter(line -> !now.contains(line)).toList(),
        "These are gone or changed, which breaks programs that use them");
    now.removeAll(Set.copyOf(recorded));
    assertEquals(
        Set.of(),
        now,
        "These are new. If they are to stay for good, copy checks/release/target/api/"
            + file
            + " to checks/release/api");
  }

  @ParameterizedTest
  @FieldSource("dev.cachette.release.Project#LIBRARIES")
  void everyPublicMemberHasJavadoc(String folder) throws IOException {
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    List<String> bare = new ArrayList<>();
    try (StandardJavaFileManager files = compiler.getStandardFileManager(null, null, UTF_8)) {
      JavacTask task =
          (JavacTask)
              compiler.getTask(
                  null,
                  files,
                  null,
                  null,
                  null,
                  files.getJavaFileObjectsFromPaths(Project.exported(folder).values()));
      for (CompilationUnitTree unit : task.parse()) {
        unit.getTypeDecls()
            .forEach(
                type ->
                    findBare(
                        Trees.instance(task),
                        new TreePath(new TreePath(unit), type),
                        "",
                        false,
                        bare));
      }
    }
    assertEquals(List.of(), bare);
  }

  private static void findBare(
      Trees trees, TreePath path, String owner, boolean inInterface, List<String> bare) {
    Tree tree = path.getLeaf();
    ModifiersTree modifiers;
    String name;
    if (tree instanceof ClassTree type) {
      modifiers = type.getModifiers();
      name = owner + type.getSimpleName();
    } else if (tree instanceof MethodTree method) {
      modifiers = method.getModifiers();
      name = owner + method.getName();
    } else if (tree instanceof VariableTree field) {
      modifiers = field.getModifiers();
      name = owner + field.getName();
    } else {
      return;
    }
    Set<Modifier> flags = modifiers.getFlags();
    if (flags.contains(Modifier.PUBLIC)
        || flags.contains(Modifier.PROTECTED)
        || (inInterface && !flags.contains(Modifier.PRIVATE))) {
      if (trees.getDocComment(path) == null && !modifiers.toString().contains("@Override")) {
        bare.add(name);
      }
      if (tree instanceof ClassTree type) {
        type.getMembers()
            .forEach(
                member ->
                    findBare(
                        trees,
                        new TreePath(path, member),
                        name + ".",
                        type.getKind() == Tree.Kind.INTERFACE,
                        bare));
      }
    }
  }
}
