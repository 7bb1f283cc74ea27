package dev.cachette.examples.desktop;

import dev.cachette.UnlockPrompts;
import dev.cachette.error.CachetteException;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import javafx.application.Platform;
import javafx.scene.control.Alert;
import javafx.scene.control.ButtonType;
import javafx.scene.control.Label;
import javafx.scene.control.PasswordField;
import javafx.scene.control.TextField;
import javafx.scene.layout.VBox;
import org.jspecify.annotations.Nullable;

/** Cachette's questions as dialogs. They come on the opening thread, which waits here. */
final class UnlockDialogs implements UnlockPrompts {
  @Override
  public char @Nullable [] choosePassphrase(CachetteException reason) {
    return onFxThread(
        () -> {
          for (String why = reason.getMessage();
              ;
              why = "The two passphrases differ, or are empty.") {
            char[] first = ask("Choose a passphrase", why);
            char[] second =
                first == null ? null : ask("Repeat the passphrase", "Type it once more.");
            if (second == null || (second.length > 0 && Arrays.equals(first, second))) {
              return second;
            }
          }
        });
  }

  @Override
  public boolean keepRecoveryKey(char[] key) {
    return onFxThread(
        () -> {
          TextField text = new TextField(new String(key));
          text.setEditable(false);
          text.setPrefColumnCount(46);
          return confirm(
              "Your recovery key",
              "Keep this somewhere safe, and press OK. It opens your mail if this computer loses its key.",
              text);
        });
  }

  @Override
  public char @Nullable [] askSecret(CachetteException reason) {
    return onFxThread(() -> ask("Passphrase or recovery key", reason.getMessage()));
  }

  private static char @Nullable [] ask(String title, @Nullable String reason) {
    PasswordField field = new PasswordField();
    return confirm(title, reason, field) ? field.getText().toCharArray() : null;
  }

  private static boolean confirm(String title, @Nullable String explanation, TextField field) {
    Label label = new Label(explanation);
    label.setWrapText(true);
    label.setMaxWidth(560);
    Alert dialog = new Alert(Alert.AlertType.NONE, "", ButtonType.OK, ButtonType.CANCEL);
    dialog.setTitle(title);
    dialog.getDialogPane().setContent(new VBox(12, label, field));
    Platform.runLater(field::requestFocus);
    return dialog.showAndWait().filter(ButtonType.OK::equals).isPresent();
  }

  private static <T extends @Nullable Object> T onFxThread(Supplier<T> dialog) {
    return CompletableFuture.supplyAsync(dialog, Platform::runLater).join();
  }
}
