@file:Suppress("USELESS_ELVIS")

package whole

@Deprecated("Suppresses nothing")
fun annotated() {
    missingFirst() // UNRESOLVED_REFERENCE
}

fun plain() {
    missingSecond() // UNRESOLVED_REFERENCE
}

fun silenced(count: Int) = count ?: 0
