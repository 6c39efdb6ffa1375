@file:JvmName("Named")

package named

@Deprecated("Suppresses nothing")
fun annotated() {
    missingFirst() // UNRESOLVED_REFERENCE
}

fun plain() {
    missingSecond() // UNRESOLVED_REFERENCE
}
