@file:Hush("USELESS_ELVIS")

package aliased

typealias Hush = Quiet
typealias Quiet = kotlin.Suppress

@Deprecated("Suppresses nothing")
fun annotated() {
    missingFirst() // UNRESOLVED_REFERENCE
}

fun plain() {
    missingSecond() // UNRESOLVED_REFERENCE
}

fun silenced(count: Int) = count ?: 0
