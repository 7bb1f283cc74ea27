package dev.cachette;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.jsontype.BasicPolymorphicTypeValidator;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.InvalidValueException;
import dev.cachette.error.NewerFormatException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.Period;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What {@code set} takes, {@code get} gives back, or else the first write says why not. */
class ValueTypesTest {
  private static final String SECRET = "hunter2";
  private static final Instant NOON = Instant.parse("2030-01-01T12:00:00Z");

  private final List<Throwable> failures = new CopyOnWriteArrayList<>();
  private final List<Vault> vaults = new ArrayList<>();
  private final Storage storage = open(builder -> builder);

  private Storage open(UnaryOperator<VaultBuilder> settings) {
    vaults.add(
        settings
            .apply(Vault.builder(Backend.memory()).onFailure(failures::add))
            .create(RecoveryKey.generate()));
    return vaults.get(vaults.size() - 1).namespace("main");
  }

  @AfterEach
  void nothingElseWasReported() {
    vaults.forEach(Vault::close);
    assertEquals(List.of(), failures);
  }

  private String stored() {
    return storage.get(Item.raw("a")).orElseThrow().text().orElseThrow();
  }

  private <T> T read(Class<T> type, String json) {
    storage.set(Item.raw("a"), StoredValue.ofJson(json.replace('\'', '"')));
    return storage.get(Item.of("a", type)).orElseThrow();
  }

  private <T> T roundTrip(Class<T> type, T value, String json) {
    storage.set(Item.of("a", type), value);
    assertEquals(json.replace('\'', '"'), stored());
    return storage.get(Item.of("a", type)).orElseThrow();
  }

  private static void assertSays(Throwable failure, String... words) {
    StringWriter trace = new StringWriter();
    failure.printStackTrace(new PrintWriter(trace));
    assertInstanceOf(InvalidValueException.class, failure);
    assertFalse(trace.toString().contains(SECRET), trace::toString);
    for (String word : words) {
      assertTrue(failure.getMessage().contains(word), failure::getMessage);
    }
  }

  private void assertUnreadable(Class<?> type, String json, String... words) {
    assertSays(assertThrows(InvalidValueException.class, () -> read(type, json)), words);
  }

  private <T> void assertFlawed(Class<T> type, T value, String... words) {
    Item<T> item = Item.of("a", type);
    IntStream.range(0, 4).forEach(write -> storage.set(item, value));
    assertTrue(storage.contains(item));
    assertEquals(1, failures.size());
    assertSays(failures.remove(0), words);

    Storage strict = open(VaultBuilder::strictTypes);
    assertSays(assertThrows(InvalidValueException.class, () -> strict.set(item, value)), words);
    assertFalse(strict.contains(item));
  }

  record Token(String access, Instant expires) {
    public boolean isExpired() {
      return expires.isBefore(Instant.now());
    }

    public String getHeader() {
      return "Bearer " + access;
    }

    public String getAccess() {
      return "masked";
    }

    public List<String> getParts() {
      return List.of(access);
    }
  }

  @Test
  void helperMethodsOfARecordAreNotStoredAndArePassedOverIfTheyWere() {
    Token token = new Token("t", NOON);
    assertEquals(
        token, roundTrip(Token.class, token, "{'access':'t','expires':'2030-01-01T12:00:00Z'}"));
    assertEquals(
        token,
        read(
            Token.class,
            "{'header':'Bearer t','access':'t','expires':'2030-01-01T12:00:00Z','expired':false,'parts':['t']}"));
  }

  record Labelled(int size) {
    @JsonProperty
    public String getLabel() {
      return size + " m";
    }
  }

  @Test
  void annotatedHelperIsStillWritten() {
    assertEquals(
        new Labelled(2), roundTrip(Labelled.class, new Labelled(2), "{'size':2,'label':'2 m'}"));
  }

  /** These tests are compiled without the names of parameters. */
  static final class Grant {
    private final String access;
    private final String eTag;
    private final boolean isAdmin;
    private final List<String> scopes;

    Grant(boolean isAdmin, String access, String eTag, Collection<String> scopes) {
      this.access = access;
      this.eTag = eTag;
      this.isAdmin = isAdmin;
      this.scopes = List.copyOf(scopes);
    }

    public String getAccess() {
      return access;
    }

    public String getETag() {
      return eTag;
    }

    public boolean isAdmin() {
      return isAdmin;
    }

    public List<String> getScopes() {
      return scopes;
    }

    public int getCount() {
      return scopes.size();
    }
  }

  @Test
  void immutableClassIsMadeThroughItsConstructor() {
    storage.set(Item.of("a", Grant.class), new Grant(true, "t", "e", List.of("mail")));
    for (Grant grant :
        List.of(
            storage.get(Item.of("a", Grant.class)).orElseThrow(),
            read(
                Grant.class,
                "{'access':'t','scopes':['mail'],'etag':'e','admin':true,'count':1}"))) {
      assertEquals(
          List.of("t", "e", true, List.of("mail")),
          List.of(grant.access, grant.eTag, grant.isAdmin, grant.scopes));
    }
  }

  static final class ApiKey {
    private final String text;

    ApiKey(String text) {
      this.text = text;
    }

    public String getValue() {
      return text;
    }
  }

  @Test
  void fieldWithNoGetterOfItsNameIsStoredAndNeverReadAsNull() {
    assertEquals("k", roundTrip(ApiKey.class, new ApiKey("k"), "{'text':'k'}").text);
    assertEquals("k", read(ApiKey.class, "'k'").text);
    assertUnreadable(ApiKey.class, "{'value':'hunter2'}", "lacks");
  }

  static final class Swapped {
    public final String user;
    public final String password;

    Swapped(String password, String user) {
      this.user = user;
      this.password = password;
    }
  }

  @Test
  void parametersInAnotherOrderThanTheFieldsAreNeverSwapped() {
    assertFlawed(
        Swapped.class, new Swapped(SECRET, "ann"), "Swapped", "member user", "-parameters");
    assertThrows(InvalidValueException.class, () -> storage.get(Item.of("a", Swapped.class)));
  }

  @Test
  void namesOfParametersAreUsedWhereTheyWereCompiledIn(@TempDir Path folder) throws Exception {
    Path source =
        Files.writeString(
            folder.resolve("Login.java"),
            """
            public final class Login {
              private final String user, password, both;
              public Login(String password, String user) { this.user = user; this.password = password; both = user + password; }
              public String toString() { return both; }
            }
            """);
    assertEquals(
        0,
        javax.tools.ToolProvider.getSystemJavaCompiler()
            .run(null, null, null, "-parameters", source.toString()));
    try (URLClassLoader loader = new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
      assertEquals(
          "annpw", read(loader.loadClass("Login"), "{'user':'ann','password':'pw'}").toString());
    }
  }

  sealed interface Login {}

  sealed interface Human extends Login {}

  record Password(String user, String password) implements Human {}

  record Passkey(String user, String password) implements Human {}

  record Machine(BigDecimal serial) implements Login {
    public boolean isOld() {
      return serial.signum() < 0;
    }
  }

  record Nobody() implements Login {}

  enum Guest implements Login {
    DAY
  }

  record Account(
      Login main, List<Login> others, Map<String, Human> shared, Optional<Login> spare) {}

  @Test
  void sealedTypeKeepsItsSubtypeAtAnyDepth() {
    Login key = new Passkey("ann", "p");
    assertEquals(
        key, roundTrip(Login.class, key, "{'@type':'Passkey','user':'ann','password':'p'}"));
    assertEquals(key, storage.get(Item.of("a", Passkey.class)).orElseThrow());
    assertEquals(key, storage.get(Item.of("a", Human.class)).orElseThrow());

    Account account =
        new Account(
            new Machine(new BigDecimal("1.10000000000000000000010")),
            List.of(new Nobody(), Guest.DAY, key),
            Map.of("x", new Password("bo", "q")),
            Optional.of(key));
    storage.set(Item.of("a", Account.class), account);
    assertEquals(Optional.of(account), storage.get(Item.of("a", Account.class)));
  }

  @Test
  void subtypeThatIsDeclaredAsItselfIsStoredWithoutAName() {
    roundTrip(Password.class, new Password("a", "b"), "{'user':'a','password':'b'}");
  }

  @Test
  void unnamedSubtypeIsToldByItsMembersOrNotAtAll() {
    assertEquals(new Machine(BigDecimal.ONE), read(Login.class, "{'serial':1,'old':false}"));
    assertEquals(new Nobody(), read(Login.class, "{}"));
    assertUnreadable(Login.class, "{'user':'a','password':'hunter2'}", "which subtype");
  }

  @Test
  void storedNameCannotPickAClassOutsideTheItemsType() {
    for (String name :
        List.of(SECRET, "Machine", Token.class.getName(), "java.lang.ProcessBuilder")) {
      assertUnreadable(Human.class, "{'@type':'" + name + "'}", "does not permit");
      assertUnreadable(Human.class, "['" + name + "',{}]", "does not permit");
    }
    assertEquals(Map.of("@type", "Nobody"), read(Object.class, "{'@type':'Nobody'}"));
  }

  @JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, property = "kind")
  sealed interface Tagged {}

  record First(int n) implements Tagged {}

  record Second(int n) implements Tagged {}

  @JsonDeserialize(as = Only.class)
  sealed interface Mapped {}

  record Only(int n) implements Mapped {}

  @Test
  void sealedTypeThatSaysHowItIsStoredIsStoredSo() {
    assertEquals(new First(1), roundTrip(Tagged.class, new First(1), "{'kind':'First','n':1}"));
    assertEquals(new Only(1), roundTrip(Mapped.class, new Only(1), "{'n':1}"));
  }

  interface Open {}

  record Some(String text) implements Open {}

  record Holder(Map<String, List<Open>> byUser) {}

  record Loose(Object when) {}

  record Keyed(Map<Some, String> values) {}

  record Counted(Map<Password, Integer> uses) {}

  static final class Forgetful {
    public String name = "";
    private String password = "";

    Forgetful with(String text) {
      password = text;
      return this;
    }

    int strength() {
      return password.length();
    }
  }

  @Test
  void typeThatCannotReadBackIsReportedOnceOrRefusedWithItsMemberAndRemedy() {
    assertFlawed(
        Holder.class,
        new Holder(Map.of(SECRET, List.of(new Some(SECRET)))),
        "Holder",
        "member byUser[][]",
        "Open is abstract",
        "sealed");
    assertFlawed(
        Loose.class,
        new Loose(NOON),
        "member when",
        "java.lang.String in place of java.time.Instant");
    assertFlawed(Keyed.class, new Keyed(Map.of(new Some(SECRET), "")), "keys of member values");
    assertFlawed(
        Counted.class,
        new Counted(Map.of(new Password("", SECRET), 1)),
        "Password cannot be the key");
    assertFlawed(
        Forgetful.class, new Forgetful().with(SECRET), "Forgetful", "member password", "getter");
  }

  @Test
  void flawThatHidBehindANullIsFoundOnALaterWrite() {
    storage.set(Item.of("a", Loose.class), new Loose(null));
    assertEquals(List.of(), failures);
    storage.set(Item.of("a", Loose.class), new Loose(NOON));
    assertSays(failures.remove(0), "member when");
  }

  static final class Bean {
    public byte[] key = {1};
    public Set<Bean> children = new HashSet<>();
    public AtomicInteger uses = new AtomicInteger(2);
    @JsonIgnore public String cached = "";
    public transient int hash;
  }

  @Test
  void classWithoutEqualsIsNotReportedForWhatItMeansToLeaveOut() {
    Bean bean = new Bean();
    bean.children.addAll(List.of(new Bean(), new Bean()));
    bean.cached = "x";
    bean.hash = 1;
    Storage strict = open(VaultBuilder::strictTypes);
    strict.set(Item.of("a", Bean.class), bean);
    assertEquals(2, strict.get(Item.of("a", Bean.class)).orElseThrow().children.size());
  }

  record Picky(Token token, int port) {
    Picky {
      if (port < 0) {
        throw new IllegalArgumentException(SECRET);
      }
    }
  }

  @Test
  void errorsNameTheMemberButNeverAKeyOfTheData() {
    assertUnreadable(
        Picky.class,
        "{'token':{'expires':'hunter2'}}",
        "member token.expires",
        "java.time.Instant");
    assertUnreadable(
        Picky.class,
        "{'token':{'access':'hunter2','idToken':''}}",
        "member token:",
        "idToken",
        "keepingUnknownMembers");
    assertUnreadable(Picky.class, "{'port':-1}", "constructor of", "IllegalArgumentException");
    InvalidValueException map =
        assertThrows(InvalidValueException.class, () -> read(Picky.class, "{'alice':1}"));
    assertFalse(map.getMessage().contains("alice"), map::getMessage);
  }

  record Priced(Period term, Token token) {}

  @Test
  void moduleIsAddedToTheDefaults() {
    Storage own =
        open(
            builder ->
                builder.modules(
                    new SimpleModule().addSerializer(Integer.class, ToStringSerializer.instance)));
    own.set(Item.of("n", Integer.class), 1);
    assertEquals(Optional.of(StoredValue.ofJson("\"1\"")), own.get(Item.raw("n")));
    Priced priced = new Priced(Period.ofDays(1), new Token("t", NOON));
    own.set(Item.of("a", Priced.class), priced);
    assertEquals(Optional.of(priced), own.get(Item.of("a", Priced.class)));
    assertThrows(InvalidValueException.class, () -> own.get(Item.of("a", Labelled.class)));
  }

  @Test
  void moduleCannotTurnDefaultTypingOn() {
    SimpleModule pipeline =
        new SimpleModule() {
          private static final long serialVersionUID = 1;

          @Override
          public void setupModule(SetupContext context) {
            context
                .<ObjectMapper>getOwner()
                .activateDefaultTyping(BasicPolymorphicTypeValidator.builder().build());
          }
        };
    assertThrows(
        IllegalArgumentException.class, () -> Vault.builder(Backend.memory()).modules(pipeline));
  }

  @JsonIgnoreProperties(ignoreUnknown = true)
  record Device(String name) {}

  record Home(
      @JsonAlias("tries") int count,
      Map<String, Device> byRoom,
      List<Device> devices,
      Tagged mode) {}

  private String updated(String json, UnaryOperator<Home> change) {
    storage.set(Item.raw("a"), StoredValue.ofJson(json.replace('\'', '"')));
    storage.update(
        Item.of("a", Home.class).keepingUnknownMembers(), old -> change.apply(old.orElseThrow()));
    return stored().replace('"', '\'');
  }

  @Test
  void updateCarriesUnknownMembersOnRequest() {
    String newer =
        "{'tries':1,'rate':1.10,'byRoom':{'hall':{'name':'h','x':1},'den':{'name':'d','x':2}},"
            + "'devices':[{'name':'a','x':3},{'name':'b','x':4}],'mode':{'kind':'First','n':1,'y':[5]}}";
    assertUnreadable(Home.class, newer, "keepingUnknownMembers");
    assertEquals(
        "{'count':2,'byRoom':{'hall':{'name':'H','x':1}},'devices':[{'name':'b','x':4}],'mode':{'kind':'First','n':2,'y':[5]},'rate':1.10}",
        updated(
            newer,
            old ->
                new Home(
                    old.count() + 1,
                    Map.of("hall", new Device("H")),
                    old.devices().subList(1, 2),
                    new First(2))));
    assertEquals(
        "{'count':1,'byRoom':{},'devices':[{'name':'A','x':3},{'name':'b','x':4}],'mode':{'kind':'Second','n':1},'rate':1.10}",
        updated(
            newer,
            old ->
                new Home(1, Map.of(), List.of(new Device("A"), new Device("b")), new Second(1))));
  }

  @Test
  void setReplacesUnknownMembersToo() {
    read(Object.class, "{'size':1,'newer':2}");
    storage.set(Item.of("a", Only.class).keepingUnknownMembers(), new Only(3));
    assertEquals("{\"n\":3}", stored());
  }

  @Test
  void migrationWithoutWriteBackLeavesTheItemToOlderCodeUntilAWrite() {
    Item<Integer> first = Item.of("a", Integer.class);
    Item<Only> third =
        first
            .migrateTo(Long.class, Integer::longValue)
            .withoutWriteBack()
            .migrateTo(Only.class, n -> new Only(n.intValue()));
    storage.set(first, 7);
    assertEquals(Optional.of(new Only(7)), storage.get(third));
    assertEquals(Optional.of(new Only(7)), storage.transactAndGet(items -> items.get(third)));
    assertEquals(Optional.of(7), storage.get(first));
    storage.update(third, Optional::orElseThrow);
    assertThrows(NewerFormatException.class, () -> storage.get(first));
  }

  @Test
  void migrationThatWouldNotReadBackKeepsTheOnlyCopy() {
    Item<String> first = Item.of("a", String.class);
    storage.set(first, SECRET);
    assertEquals(
        SECRET.length(),
        storage
            .get(first.migrateTo(Forgetful.class, new Forgetful()::with))
            .orElseThrow()
            .strength());
    assertEquals(Optional.of(SECRET), storage.get(first));
    assertSays(failures.remove(0), "was kept", "member password");
  }

  record Narrow(String email) {}

  record Wide(String email, int logins) {}

  /** Spring Boot's mapper is one such. */
  @Test
  void updateKeepsTheMembersThatALenientMapperPassesOver() {
    ObjectMapper lenient =
        new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);
    try (Vault own =
        Vault.builder(Backend.memory()).mapper(lenient).create(RecoveryKey.generate())) {
      own.namespace("a").set(Item.of("x", Wide.class), new Wide("a", 7));
      own.namespace("a").update(Item.of("x", Narrow.class), before -> new Narrow("b"));
      assertEquals(Optional.of(new Wide("b", 7)), own.namespace("a").get(Item.of("x", Wide.class)));
    }
  }
}
