package dev.cachette.kotlin

import dev.cachette.Item
import dev.cachette.Vault
import dev.cachette.backend.Backend
import dev.cachette.crypto.RecoveryKey
import dev.cachette.error.InvalidValueException
import org.junit.jupiter.api.Assertions.assertEquals
import org.junit.jupiter.api.Assertions.assertTrue
import org.junit.jupiter.api.Test
import org.junit.jupiter.api.assertThrows

class WithoutModuleTest {
  private fun strictVault() =
      Vault.builder(Backend.memory()).strictTypes().create(RecoveryKey.generate())

  @Test
  fun plainDataClassReadsBack() {
    strictVault().use { vault ->
      val item = Item.of("value", Account::class.java)
      vault.namespace("main").set(item, Account(true, "v1", TOKEN))
      assertEquals(Account(true, "v1", TOKEN), vault.namespace("main").get(item).get())
    }
  }

  @Test
  fun classThatNeedsTheModuleNamesIt() {
    strictVault().use { vault ->
      val failure =
          assertThrows<InvalidValueException> {
            vault.namespace("main").set(Item.of("value", Session::class.java), Session("ann"))
          }
      assertTrue("jackson-module-kotlin" in failure.message!!, failure.message)
    }
  }
}
