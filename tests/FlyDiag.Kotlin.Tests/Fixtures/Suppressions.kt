package suppressions

import kotlin.Suppress
import kotlin.Suppress as Quiet

typealias Hush = Quiet

@Suppress("UNUSED_VARIABLE")
fun direct() {
    val dropped = 1
    missingBesideIt() // UNRESOLVED_REFERENCE
}

@Quiet("USELESS_ELVIS")
fun throughImportAlias(count: Int) = count ?: 0

@Hush("UNNECESSARY_NOT_NULL_ASSERTION")
fun throughTypeAlias(name: String) = name!!.length

@kotlin.Suppress("warnings")
class Outer {
    inner class Inner {
        fun nested(count: Int) = count ?: 0
    }
}

fun onStatements(count: Int): Int {
    @Suppress("USELESS_ELVIS")
    val quiet = count ?: 0
    val loud = count ?: 1 // USELESS_ELVIS
    return quiet + loud + (@Suppress("USELESS_ELVIS") (count ?: 2))
}

@Deprecated("Suppresses nothing")
fun otherwiseAnnotated(count: Int) = count ?: 0 // USELESS_ELVIS
