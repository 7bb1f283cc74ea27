package dev.cachette.examples.desktop;

import static java.util.Objects.requireNonNull;

import dev.cachette.CachePolicy;
import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeyFile;
import dev.cachette.crypto.KeySource;
import dev.cachette.javafx.ItemProperty;
import dev.cachette.keystore.OsKeystore;
import dev.cachette.live.AsyncStorage;
import dev.cachette.live.LiveValue;
import dev.cachette.sqlite.Sqlite;
import dev.cachette.sync.Sync;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import javafx.application.Application;
import javafx.application.Platform;
import javafx.beans.binding.Bindings;
import javafx.beans.property.BooleanProperty;
import javafx.beans.property.SimpleBooleanProperty;
import javafx.collections.FXCollections;
import javafx.collections.ObservableList;
import javafx.geometry.Insets;
import javafx.scene.Scene;
import javafx.scene.control.Button;
import javafx.scene.control.Label;
import javafx.scene.control.ListView;
import javafx.scene.control.TextField;
import javafx.scene.layout.HBox;
import javafx.scene.layout.Priority;
import javafx.scene.layout.VBox;
import javafx.stage.Stage;
import org.jspecify.annotations.Nullable;

/** Run it twice: each window shows what the other does. */
public final class MailClient extends Application {
  private static final String APP = "cachette-example";
  private static final Item<String> EMAIL = Item.of("email", String.class).withDefault("");

  private static final Item<String> SIGNATURE = Item.of("signature", String.class).withDefault("");

  private final BooleanProperty offline = new SimpleBooleanProperty();
  private final ObservableList<String> events = FXCollections.observableArrayList();
  private @Nullable Vault vault;

  /** JavaFX calls this off its own thread, where waiting for the keystore blocks nothing. */
  @Override
  public void init() {
    // Closing a dialog must not end the app before its window is there.
    Platform.setImplicitExit(false);
    vault =
        Vault.builder(Sqlite.forApp(APP))
            .cache(CachePolicy.ofBytes(1 << 20))
            .openInteractively(OsKeystore.forApp(APP), new UnlockDialogs());
    vault
        .bucket("account")
        .watch(
            Account.PROFILE,
            Platform::runLater,
            change ->
                events.add(
                    (change.newValue().isPresent() ? "Signed in " : "Signed out ")
                        + (change.local() ? "here" : "from another window")));
    String remote = System.getenv("MAIL_SYNC");
    String key = System.getenv("MAIL_SYNC_KEY");
    if (remote != null && key != null) {
      syncSettings(vault, Backend.at(remote), KeyFile.at(Path.of(key)));
    }
  }

  /** The account is left out, since each device must keep its own refresh token. */
  private void syncSettings(Vault local, Backend remote, KeySource key) {
    Sync.builder(local, () -> Vault.open(remote, key))
        .include(local.bucket("settings"))
        .onStatus(status -> Platform.runLater(() -> offline.set(status.failure().isPresent())))
        .onConflict(
            conflict ->
                Platform.runLater(() -> events.add("Two devices changed the " + conflict.name())))
        .start();
  }

  @Override
  public void start(Stage stage) {
    Storage account = requireNonNull(vault).bucket("account");
    ItemProperty<Account.Profile> profile = ItemProperty.of(account, Account.PROFILE);
    ItemProperty<String> typed =
        ItemProperty.of(
            LiveValue.builder(vault.namespace("form"), EMAIL)
                .debounce(Duration.ofMillis(300))
                .start());

    Label status = new Label();
    status.setStyle("-fx-font-size: 18");
    status
        .textProperty()
        .bind(
            Bindings.when(profile.loadedProperty())
                .then(Bindings.createStringBinding(() -> describe(profile.get()), profile))
                .otherwise("Loading"));

    TextField email = new TextField();
    email.setPromptText("Email");
    email.textProperty().bindBidirectional(typed);
    email.disableProperty().bind(typed.loadedProperty().not().or(profile.isNotNull()));
    email.disabledProperty().addListener((property, before, disabled) -> email.requestFocus());
    HBox.setHgrow(email, Priority.ALWAYS);

    AsyncStorage writes = AsyncStorage.of(account);
    Button signIn = new Button("Sign in");
    signIn.setDefaultButton(true);
    signIn.disableProperty().bind(email.disabledProperty().or(email.textProperty().isEmpty()));
    signIn.setOnAction(
        event -> {
          String address = email.getText();
          showFailure(writes.transact(items -> Account.signIn(items, address)));
        });
    Button signOut = new Button("Sign out");
    signOut.disableProperty().bind(profile.isNull());
    signOut.setOnAction(event -> showFailure(writes.clear()));

    TextField signature = new TextField();
    signature.setPromptText("Signature");
    signature
        .textProperty()
        .bindBidirectional(
            ItemProperty.of(
                LiveValue.builder(vault.bucket("settings"), SIGNATURE)
                    .debounce(Duration.ofMillis(300))
                    .start()));

    VBox root =
        new VBox(
            12, status, new HBox(8, email, signIn, signOut), signature, new ListView<>(events));
    root.setPadding(new Insets(16));
    stage
        .titleProperty()
        .bind(
            Bindings.concat(
                "Mail: ",
                status.textProperty(),
                Bindings.when(offline).then(", offline").otherwise("")));
    stage.setScene(new Scene(root, 440, 270));
    stage.show();
    Platform.setImplicitExit(true);
  }

  private static String describe(Account.@Nullable Profile profile) {
    return profile == null ? "Signed out" : "Signed in as " + profile.email();
  }

  private void showFailure(CompletableFuture<Void> write) {
    Future<?> unused =
        write.whenCompleteAsync(
            (done, failure) ->
                Optional.ofNullable(failure).map(Throwable::getMessage).ifPresent(events::add),
            Platform::runLater);
  }

  @Override
  public void stop() {
    if (vault != null) {
      vault.close();
    }
  }
}
