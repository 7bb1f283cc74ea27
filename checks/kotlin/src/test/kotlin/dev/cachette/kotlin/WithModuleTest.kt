package dev.cachette.kotlin

import com.fasterxml.jackson.databind.ObjectMapper
import com.fasterxml.jackson.databind.SerializationFeature
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule
import dev.cachette.Item
import dev.cachette.StoredValue
import dev.cachette.Vault
import dev.cachette.backend.Backend
import dev.cachette.crypto.RecoveryKey
import dev.cachette.error.InvalidValueException
import org.junit.jupiter.api.AfterEach
import org.junit.jupiter.api.Assertions.assertEquals
import org.junit.jupiter.api.Assertions.assertFalse
import org.junit.jupiter.api.Assertions.assertTrue
import org.junit.jupiter.api.Test
import org.junit.jupiter.api.assertThrows

class WithModuleTest {
  private val vault = Vault.builder(Backend.memory()).strictTypes().create(RecoveryKey.generate())
  private val storage = vault.namespace("main")

  @AfterEach fun close() = vault.close()

  private inline fun <reified T : Any> read() = storage.get(Item.of("value", T::class.java)).get()

  private inline fun <reified T : Any> assertReadsBack(value: T) {
    storage.set(Item.of("value", T::class.java), value)
    assertEquals(value, read<T>())
  }

  private fun store(json: String) = storage.set(Item.raw("value"), StoredValue.ofJson(json))

  @Test
  fun dataClassesReadBack() {
    assertReadsBack(TOKEN)
    assertReadsBack(Session("ann"))
    assertReadsBack(Account(true, "v1", TOKEN))
    assertReadsBack(Account(false, null, null))
  }

  @Test
  fun sealedTypesAndValueClassesReadBack() {
    val logins = listOf(Login.Password("ann"), Login.Bearer(TOKEN), Login.Anonymous)
    logins.forEach { assertReadsBack<Login>(it) }
    assertReadsBack(Owned(UserId("42"), logins.associateBy { it.javaClass.name }))
  }

  @Test
  fun whatAMapperWithoutTheModuleWroteReadsBack() {
    val account = Account(true, "v1", TOKEN)
    val plain =
        ObjectMapper()
            .registerModule(JavaTimeModule())
            .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
    store(plain.writeValueAsString(account))
    assertEquals(account, read<Account>())
  }

  @Test
  fun absentMemberTakesItsDefaultOrIsNamed() {
    store("""{"access":"s3cret","until":"1970-01-01T00:00:00Z"}""")
    assertEquals(TOKEN.copy(scopes = emptyList()), read<Token>())

    store("""{"access":"s3cret"}""")
    val failure = assertThrows<InvalidValueException> { read<Token>() }.stackTraceToString()
    assertTrue("until" in failure, failure)
    assertFalse("s3cret" in failure, failure)
  }
}
