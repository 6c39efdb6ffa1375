package syntax

fun unfinished(): Int {
    val sum = (1 + 2 // SYNTAX
    return sum
}

fun stillAnalysed() {
    missingAfterIt() // UNRESOLVED_REFERENCE
}
