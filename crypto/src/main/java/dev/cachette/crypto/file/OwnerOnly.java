package dev.cachette.crypto.file;

import static java.util.Objects.requireNonNull;

import dev.cachette.crypto.primitive.Randomness;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.AclEntry;
import java.nio.file.attribute.AclEntryFlag;
import java.nio.file.attribute.AclEntryPermission;
import java.nio.file.attribute.AclEntryType;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;

/** Makes files and folders that nobody but their owner can use, from their creation on. */
public final class OwnerOnly {
  private static final Set<PosixFilePermission> FILE = PosixFilePermissions.fromString("rw-------");
  private static final Set<PosixFilePermission> FOLDER =
      PosixFilePermissions.fromString("rwx------");

  private OwnerOnly() {}

  /**
   * Makes an empty file and any missing folders above it.
   *
   * @throws FileAlreadyExistsException if the file is there already
   */
  public static void createFile(Path file) throws IOException {
    Path folder = file.toAbsolutePath().getParent();
    if (folder == null) {
      throw new FileAlreadyExistsException(file.toString());
    }
    createFolders(folder);
    create(file, FILE);
    sync(folder);
  }

  /** Makes a file as {@link #createFile} does, and has its content on the disk before returning. */
  public static void write(Path file, byte[] content) throws IOException {
    File named = spelled(file);
    createFile(file);
    try (FileOutputStream out = new FileOutputStream(named)) {
      out.write(content);
      out.getFD().sync();
    } catch (IOException e) {
      Files.deleteIfExists(file);
      throw e;
    }
  }

  /** Replaces a file, or makes it, in one step that a crash cannot leave half done. */
  public static void replace(Path file, byte[] content) throws IOException {
    replace(
        file,
        file.toAbsolutePath().resolveSibling(".cachette-" + Randomness.id() + ".tmp"),
        content);
  }

  /** Does the same by way of a given file in the same folder, which must not exist. */
  public static void replace(Path file, Path draft, byte[] content) throws IOException {
    write(draft, content);
    try {
      move(draft, file);
    } finally {
      Files.deleteIfExists(draft);
    }
    sync(requireNonNull(draft.getParent()));
  }

  /** Windows refuses while a reader or a virus scanner has the file open, which soon passes. */
  private static void move(Path draft, Path file) throws IOException {
    for (int tries = 0; ; tries++) {
      try {
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        return;
      } catch (FileSystemException e) {
        if (File.separatorChar != '\\' || tries == 2000) {
          throw e;
        }
        LockSupport.parkNanos(1_000_000);
      }
    }
  }

  /** A stream goes by the name as text, which would be another file's if the locale garbles it. */
  static File spelled(Path path) throws FileSystemException {
    File file = path.toFile();
    try {
      if (file.toPath().equals(path)) {
        return file;
      }
    } catch (InvalidPathException e) {
      // The same case, in a locale that has no replacement character either.
    }
    throw new FileSystemException(
        path.toString(), null, "The name is not in this locale's encoding");
  }

  private static void createFolders(Path folder) throws IOException {
    Path parent = folder.getParent();
    if (parent == null || Files.isDirectory(folder)) {
      return;
    }
    createFolders(parent);
    try {
      create(folder, FOLDER);
      sync(parent);
    } catch (FileAlreadyExistsException e) {
      if (!Files.isDirectory(folder)) {
        throw new FileSystemException(folder.toString(), null, "Not a folder");
      }
    }
  }

  private static void create(Path path, Set<PosixFilePermission> permissions) throws IOException {
    boolean folder = permissions.equals(FOLDER);
    if (File.separatorChar == '\\' && path.getFileSystem().equals(FileSystems.getDefault())) {
      try {
        WindowsFiles.create(path, folder);
        return;
      } catch (LinkageError e) {
        System.getLogger("dev.cachette")
            .log(
                System.Logger.Level.DEBUG,
                "Without JNA, a new file also inherits its folder's permissions.",
                e);
      }
    }
    if (folder) {
      Files.createDirectory(path, attributes(path, permissions));
    } else {
      Files.createFile(path, attributes(path, permissions));
    }
    restore(path, permissions);
  }

  /** Gives back what a strict umask took from the owner. */
  private static void restore(Path path, Set<PosixFilePermission> permissions) throws IOException {
    if (supports(path, "posix") && !Files.getPosixFilePermissions(path).containsAll(permissions)) {
      Files.setPosixFilePermissions(path, permissions);
    }
  }

  private static FileAttribute<?>[] attributes(Path path, Set<PosixFilePermission> permissions)
      throws IOException {
    if (supports(path, "posix")) {
      return new FileAttribute<?>[] {PosixFilePermissions.asFileAttribute(permissions)};
    }
    if (!supports(path, "acl")) {
      return new FileAttribute<?>[0];
    }
    UserPrincipal user =
        path.getFileSystem()
            .getUserPrincipalLookupService()
            .lookupPrincipalByName(System.getProperty("user.name"));
    AclEntry.Builder entry =
        AclEntry.newBuilder()
            .setType(AclEntryType.ALLOW)
            .setPrincipal(user)
            .setPermissions(EnumSet.allOf(AclEntryPermission.class));
    if (permissions.equals(FOLDER)) {
      entry.setFlags(AclEntryFlag.FILE_INHERIT, AclEntryFlag.DIRECTORY_INHERIT);
    }
    return new FileAttribute<?>[] {new Acl(List.of(entry.build()))};
  }

  private static boolean supports(Path path, String view) {
    return path.getFileSystem().supportedFileAttributeViews().contains(view);
  }

  /** Makes a new name durable, where the platform lets a folder be synced. */
  private static void sync(Path folder) {
    try (FileChannel channel = FileChannel.open(folder, StandardOpenOption.READ)) {
      channel.force(true);
    } catch (IOException e) {
      System.getLogger("dev.cachette").log(System.Logger.Level.TRACE, "Cannot sync " + folder, e);
    }
  }

  private record Acl(List<AclEntry> value) implements FileAttribute<List<AclEntry>> {
    @Override
    public String name() {
      return "acl:acl";
    }
  }
}
