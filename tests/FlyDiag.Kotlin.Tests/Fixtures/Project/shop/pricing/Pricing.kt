package shop.pricing

import kotlin.contracts.ExperimentalContracts
import kotlin.contracts.contract

typealias Silence = Suppress

sealed interface Payment
object Cash : Payment
object Card : Payment

internal const val RATE = 3

private fun secret() = 1

fun inferred() = listOf(RATE)

// Its type is inferred from its body, so this error is found while a caller's file is analysed.
fun broken() = RATE.also { missingInPricing() }

@Deprecated("Use RATE")
fun oldRate(): Int = RATE

@OptIn(ExperimentalContracts::class)
fun isPresent(text: String?): Boolean {
    contract { returns(true) implies (text != null) }
    return text != null
}
