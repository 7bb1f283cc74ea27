package dev.cachette.kotlin

import java.time.Instant

data class Token(val access: String, val until: Instant, val scopes: List<String> = emptyList()) {
  val isExpired: Boolean
    get() = until.isBefore(Instant.now())

  val header: String by lazy { "Bearer $access" }
}

data class Account(val isAdmin: Boolean, val eTag: String?, val token: Token?)

sealed interface Login {
  data class Password(val user: String) : Login

  data class Bearer(val token: Token) : Login

  data object Anonymous : Login
}

@JvmInline value class UserId(val text: String)

data class Owned(val owner: UserId, val logins: Map<String, Login>)

data class Session(val user: String) {
  val greeting = "Hello, $user"
}

val TOKEN = Token("s3cret", Instant.EPOCH, listOf("mail"))
