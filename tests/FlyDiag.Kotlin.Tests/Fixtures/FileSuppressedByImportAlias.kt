@file:Quiet("USELESS_ELVIS")

package imported

import kotlin.Suppress as Quiet

@Deprecated("Suppresses nothing")
fun annotated() {
    missingFirst() // UNRESOLVED_REFERENCE
}

fun plain() {
    missingSecond() // UNRESOLVED_REFERENCE
}

fun silenced(count: Int) = count ?: 0
